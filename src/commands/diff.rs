//! `sszdiff diff`: where two values of one type differ.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::Serialize;
use sszdiff_reference::View;
use sszdiff_schema::Kind;

use super::Outcome;
use crate::input::InputChoice;
use crate::options::{Common, resolve};
use crate::output;

/// Of a longer value, the text shows only this many bytes.
const SHOWN_BYTES: usize = 96;

#[derive(clap::Args)]
pub struct Args {
    /// A name or an expression
    #[arg(value_name = "TYPE")]
    ty: String,
    /// A value, read as by `check`
    a: PathBuf,
    /// The value to compare it with
    b: PathBuf,
    /// List at most this many differences; the rest are counted
    #[arg(long, value_name = "N", default_value_t = 100)]
    most: usize,
    #[command(flatten)]
    input: InputChoice,
}

#[derive(Serialize)]
struct Comparison<'a> {
    #[serde(rename = "type")]
    type_name: &'a str,
    equal: bool,
    root_a: String,
    root_b: String,
    count: u64,
    differences: Vec<Difference<'a>>,
}

#[derive(Serialize)]
struct Difference<'a> {
    path: String,
    a: Side<'a>,
    b: Side<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Side<'a> {
    Value(View<'a>),
    /// A list's length, in decimal as canonical JSON has its integers.
    Length(String),
    /// An element past the end of the shorter list.
    Absent,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    ensure!(
        args.a.as_os_str() != "-" || args.b.as_os_str() != "-",
        "only one of the two values can come from standard input"
    );
    let catalogue = common.catalogue()?;
    let named = resolve(&catalogue, &args.ty)?;
    let a = args.input.one_valid_value(&args.a, &named, &catalogue)?;
    let b = args.input.one_valid_value(&args.b, &named, &catalogue)?;
    let a = View::assume_valid(&named.ty, &a);
    let b = View::assume_valid(&named.ty, &b);
    let mut walk = Walk { most: args.most, count: 0, differences: Vec::new() };
    walk.compare("", a, b);
    let comparison = Comparison {
        type_name: &named.name,
        equal: walk.count == 0,
        root_a: output::hex(&a.root()),
        root_b: output::hex(&b.root()),
        count: walk.count,
        differences: walk.differences,
    };
    if common.json {
        output::json(&comparison);
    } else {
        show(&comparison);
    }
    Ok(Outcome::found_if(!comparison.equal))
}

struct Walk<'a> {
    most: usize,
    count: u64,
    differences: Vec<Difference<'a>>,
}

impl<'a> Walk<'a> {
    /// A value has one encoding, so bytes differ just where roots do, and cost less to compare.
    fn compare(&mut self, path: &str, a: View<'a>, b: View<'a>) {
        if a.bytes() == b.bytes() {
            return;
        }
        let has_comparable_parts = match a.ty().kind() {
            Kind::Container(_) => true,
            Kind::Vector { element, .. } | Kind::List { element, .. } => {
                !matches!(element.kind(), Kind::Byte)
            }
            Kind::Union(_) => a.bytes()[0] == b.bytes()[0],
            _ => false,
        };
        if !has_comparable_parts {
            return self.add(path, Side::Value(a), Side::Value(b));
        }
        if a.count() != b.count() {
            let [length_a, length_b] = [a, b].map(|list| Side::Length(list.count().to_string()));
            self.add(&format!("{path}.__len__"), length_a, length_b);
        }
        for index in 0..a.count().max(b.count()) {
            let part_path = || format!("{path}{}", a.step_name(index));
            match [a, b].map(|whole| (index < whole.count()).then(|| whole.part(index))) {
                [Some(a), Some(b)] if a.bytes() == b.bytes() => {}
                [Some(a), Some(b)] => self.compare(&part_path(), a, b),
                parts => {
                    let [a, b] = parts.map(|part| part.map_or(Side::Absent, Side::Value));
                    self.add(&part_path(), a, b);
                }
            }
        }
    }

    fn add(&mut self, path: &str, a: Side<'a>, b: Side<'a>) {
        self.count += 1;
        if self.differences.len() < self.most {
            self.differences.push(Difference { path: path.trim_start_matches('.').into(), a, b });
        }
    }
}

fn show(comparison: &Comparison) {
    let Comparison { root_a, root_b, count, differences, .. } = comparison;
    if comparison.equal {
        return say!("The values are equal. Their root is {root_a}.");
    }
    for Difference { path, a, b } in differences {
        let path = if path.is_empty() { "the value" } else { path };
        let from = match (a, b) {
            (Side::Value(a), Side::Value(b)) => first_differing_byte(a.bytes(), b.bytes()),
            _ => 0,
        };
        say!("{path}: {} against {}", shown(a, from), shown(b, from));
    }
    if let more @ 1.. = count - differences.len() as u64 {
        say!("and {} more; --most lists them", output::count(more));
    }
    say!("root: {root_a} against {root_b}");
}

fn first_differing_byte(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// A long value is cut to a few bytes of its encoding, from `from` on.
fn shown(side: &Side, from: usize) -> String {
    match side {
        Side::Absent => "nothing".into(),
        Side::Length(length) => length.clone(),
        Side::Value(view) if view.bytes().len() <= SHOWN_BYTES => match view.to_json() {
            serde_json::Value::String(text) => text,
            other => other.to_string(),
        },
        Side::Value(view) => {
            let rest = &view.bytes()[from..];
            let start = output::hex(&rest[..rest.len().min(8)]);
            format!("{} bytes with {start} at byte {from}", view.bytes().len())
        }
    }
}
