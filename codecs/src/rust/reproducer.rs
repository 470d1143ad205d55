//! A Rust program that repeats one operation with a library alone.

use sha2::{Digest, Sha256};
use sszdiff_rust_adapters::{Declarations, Library};
use sszdiff_schema::{Kind, Type};

use crate::{Case, Operation, Reproducer, Shown, Status};

/// `dependencies` are the lines of a manifest that bring in the library.
pub(crate) fn program(library: Library, dependencies: &str, shown: &Shown) -> Option<Reproducer> {
    let mut declarations = Declarations::new(library);
    let mut functions = String::new();
    let mut earlier_calls = String::new();
    for ((named, case), number) in shown.earlier.iter().zip(1..) {
        let operation = case.operations.iter().next()?;
        let name = format!("earlier_{number}");
        functions += &function(&name, library, &mut declarations, &named.ty, case, operation)?;
        earlier_calls += &format!("    let _ = std::panic::catch_unwind({name});\n");
    }
    let Shown { ty, case, operation, .. } = shown;
    functions += &function("answer", library, &mut declarations, &ty.ty, case, *operation)?;
    let expected = if shown.expected.status == Status::Ok {
        hex::encode(shown.expected.payload)
    } else {
        "refused".into()
    };
    let (imports, _) = spellings(library);
    let source = format!(
        r#"#![allow(unused)]
{imports}{}{functions}
fn main() {{
{earlier_calls}    let spec = "{expected}";
    let library = match std::panic::catch_unwind(answer) {{
        Ok(Some(bytes)) => bytes.iter().map(|byte| format!("{{byte:02x}}")).collect(),
        Ok(None) => "refused".to_string(),
        Err(_) => "panicked".to_string(),
    }};
    println!("spec:    {{spec}}\nlibrary: {{library}}");
    println!("{{}}", if library == spec {{ "AGREES" }} else {{ "DIVERGES" }});
}}
"#,
        declarations.source()
    );
    // Reproducers that share a target folder are told apart by name.
    let package = format!("reproducer-{}", hex::encode(&Sha256::digest(&source)[..4]));
    let run = "#!/bin/sh\nset -e\ncd \"$(dirname \"$0\")\"\ncargo run --quiet --release\n";
    Some(vec![
        ("main.rs".into(), source),
        ("Cargo.toml".into(), super::manifest::manifest(&package, dependencies)),
        ("run.sh".into(), run.into()),
    ])
}

/// The library's imports, and how its users decode, encode, size, append and hash.
fn spellings(library: Library) -> (&'static str, [&'static str; 5]) {
    match library {
        Library::LibSsz => (
            "use libssz::{SszDecode, SszEncode};\nuse libssz_merkle::{HashTreeRoot, Sha2Hasher};\n",
            [
                "from_ssz_bytes",
                "value.to_ssz()",
                "value.encoded_len()",
                "value.ssz_append(&mut buffer)",
                "value.hash_tree_root(&Sha2Hasher).to_vec()",
            ],
        ),
        Library::SszRs => (
            "",
            [
                "deserialize",
                "serialize(&value).ok()?",
                "0",
                "value.serialize(&mut buffer).ok()?",
                "AsRef::<[u8]>::as_ref(&value.hash_tree_root().ok()?).to_vec()",
            ],
        ),
        _ => (
            "use ssz::{Decode, Encode};\nuse tree_hash::TreeHash;\n",
            [
                "from_ssz_bytes",
                "value.as_ssz_bytes()",
                "value.ssz_bytes_len()",
                "value.ssz_append(&mut buffer)",
                "value.tree_hash_root().to_vec()",
            ],
        ),
    }
}

/// A function that does one operation, and gives `None` if the library refuses.
fn function(
    function_name: &str,
    library: Library,
    declarations: &mut Declarations,
    ty: &Type,
    case: &Case,
    operation: Operation,
) -> Option<String> {
    let name = declarations.declare(ty)?;
    let (_, [decode, encode, size, append, root]) = spellings(library);
    let value = match operation {
        Operation::Unmarshal | Operation::Root => {
            format!("{name}::{decode}(&{:?}).ok()?", case.bytes)
        }
        Operation::DefaultRoot => "Default::default()".into(),
        _ => Literal { library, declarations, plain: case.plain }.of(ty)?,
    };
    let result = match operation {
        Operation::Unmarshal | Operation::Marshal => format!("Some({encode})"),
        Operation::Root | Operation::BuiltRoot | Operation::DefaultRoot => format!("Some({root})"),
        Operation::Size => format!("Some(({size} as u64).to_le_bytes().to_vec())"),
        Operation::MarshalAppend => {
            format!("let mut buffer = vec![0xa5; 3];\n    {append};\n    Some(buffer.split_off(3))")
        }
        _ => return None,
    };
    Some(format!(
        "\nfn {function_name}() -> Option<Vec<u8>> {{\n    let mut value: {name} = {value};\n    {result}\n}}\n"
    ))
}

/// Writes a value in plain form as calls of the library's constructors.
struct Literal<'a> {
    library: Library,
    declarations: &'a mut Declarations,
    plain: &'a [u8],
}

impl Literal<'_> {
    fn count(&mut self) -> Option<usize> {
        Some(u64::from_le_bytes(self.plain.split_off(..8)?.try_into().ok()?) as usize)
    }

    fn of(&mut self, ty: &Type) -> Option<String> {
        let name = self.declarations.declare(ty)?;
        Some(match ty.kind() {
            Kind::Boolean => (self.plain.split_off_first()? == &1).to_string(),
            Kind::Byte | Kind::Uint { .. } => {
                let bytes = self.plain.split_off(..ty.min_size())?;
                match (bytes.len(), self.library) {
                    (..=8, _) => bytes
                        .iter()
                        .rev()
                        .fold(0, |number, byte| number << 8 | u64::from(*byte))
                        .to_string(),
                    (32, Library::LibSsz) => format!("{name}::from_little_endian(&{bytes:?})"),
                    (32, Library::SszRs) => format!("{name}::from_bytes_le({bytes:?})"),
                    _ => format!("{name}::from_le_bytes({bytes:?})"),
                }
            }
            Kind::Vector { element, length } => self.sequence(&name, element, *length)?,
            Kind::List { element, .. } => {
                self.count().and_then(|count| self.sequence(&name, element, count))?
            }
            Kind::BitVector { length } => self.bits(ty, &name, *length)?,
            Kind::BitList { .. } => self.count().and_then(|count| self.bits(ty, &name, count))?,
            Kind::Container(container) => {
                let fields = container
                    .fields
                    .iter()
                    .enumerate()
                    .map(|(index, field)| Some(format!("f{index}: {}", self.of(&field.ty)?)));
                format!("{name} {{ {} }}", fields.collect::<Option<Vec<_>>>()?.join(", "))
            }
            Kind::Union(union) => {
                let selector = *self.plain.split_off_first()?;
                let is_option =
                    self.declarations.source().contains(&format!("type {name} = Option"));
                match union.option(selector)? {
                    None => format!("{name}::None"),
                    Some(option) if is_option => format!("Some({})", self.of(option)?),
                    Some(option) => format!("{name}::V{selector}({})", self.of(option)?),
                }
            }
        })
    }

    fn sequence(&mut self, name: &str, element: &Type, count: usize) -> Option<String> {
        let items = (0..count).map(|_| self.of(element)).collect::<Option<Vec<_>>>()?.join(", ");
        let is_declared_as =
            |start: &str| self.declarations.source().contains(&format!("type {name} = {start}"));
        Some(match () {
            () if is_declared_as("alloy") => format!("{name}::new([{items}])"),
            () if is_declared_as("milhouse") => format!("{name}::new(vec![{items}]).ok()?"),
            () => format!("{name}::try_from(vec![{items}]).ok()?"),
        })
    }

    fn bits(&mut self, ty: &Type, name: &str, count: usize) -> Option<String> {
        let packed = self.plain.split_off(..count.div_ceil(8))?;
        let ones: Vec<usize> =
            (0..count).filter(|bit| packed[bit / 8] >> (bit % 8) & 1 == 1).collect();
        let empty = match (self.library, ty.kind()) {
            (Library::SszRs, _) => format!("{name}::try_from(&[false; {count}][..]).ok()?"),
            (_, Kind::BitVector { .. }) => format!("{name}::new()"),
            (_, Kind::BitList { limit: None }) => format!("{name}::with_length({count})"),
            (Library::LibSsz, _) => format!("{name}::with_length({count}).ok()?"),
            _ => format!("{name}::with_capacity({count}).ok()?"),
        };
        let sets: String = ones.iter().map(|bit| format!("bits.set({bit}, true); ")).collect();
        Some(format!("{{ let mut bits = {empty}; {sets}bits }}"))
    }
}
