//! The end of every reproducer in Rust. A Rust client's child has this file too.

use crate::exchange::Operation;

/// For the manifest of a reproducer that reads or writes JSON.
pub(crate) const JSON_DEPENDENCY: &str = "serde_json = \"1\"\n";

/// A `main` that calls the `earlier` functions, whatever comes of them, and then compares what
/// `answer` gives with the spec's payload. That is `None` where the spec refuses.
pub(crate) fn main_function(
    earlier: &[String],
    operation: Operation,
    expected: Option<&[u8]>,
) -> String {
    let earlier: String = earlier
        .iter()
        .map(|name| format!("    let _ = std::panic::catch_unwind({name});\n"))
        .collect();
    let (spec, shown, agrees) = match operation {
        Operation::ToJson => (
            expected.map(|text| String::from_utf8_lossy(text).into()),
            "String::from_utf8_lossy(&bytes).into()",
            "library.parse::<serde_json::Value>().ok() == spec.parse().ok()",
        ),
        _ => (
            expected.map(hex::encode),
            r#"bytes.iter().map(|byte| format!("{byte:02x}")).collect()"#,
            "library == spec",
        ),
    };
    let spec: String = spec.unwrap_or("refused".into());
    format!(
        r#"fn main() {{
{earlier}    let spec = {spec:?};
    let library = match std::panic::catch_unwind(answer) {{
        Ok(Some(bytes)) => {shown},
        Ok(None) => "refused".to_string(),
        Err(_) => "panicked".to_string(),
    }};
    println!("spec:    {{spec}}\nlibrary: {{library}}");
    let agrees = {agrees};
    println!("{{}}", if agrees {{ "AGREES" }} else {{ "DIVERGES" }});
}}
"#
    )
}

/// An expression for what two threads get from `results_of`, a function from bytes to an optional
/// root and encoding. `request` is that of the operation `threads`.
pub(crate) fn in_threads(bytes: &[u8], request: &[u8]) -> Option<String> {
    let request: serde_json::Value = serde_json::from_slice(request).ok()?;
    let other = hex::decode(request["other"].as_str()?).ok()?;
    Some(format!(
        "{{
        let (bytes, other): (&[u8], &[u8]) = (&{bytes:?}, &{other:?});
        let alone = results_of(bytes);
        let started = std::time::Instant::now();
        let first_differing = || {{
            let results = std::iter::repeat_with(|| (results_of(other), results_of(bytes)).1);
            results.take_while(|_| started.elapsed().as_secs() < 3).find(|own| *own != alone)
        }};
        let differing = std::thread::scope(|scope| {{
            let threads = [scope.spawn(first_differing), scope.spawn(first_differing)];
            threads.into_iter().find_map(|thread| thread.join().unwrap())
        }});
        differing.unwrap_or(alone)
    }}"
    ))
}
