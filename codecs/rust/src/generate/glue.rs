//! What ties a declared type to its adapter.

use sszdiff_schema::{Kind, Type};

use super::Library;
use super::declarations::{hashable, is_option};

/// The adapter's implementation of `Calls` for `ty`.
fn calls(library: Library, ty: &Type) -> String {
    let packed = |element: &Type, count: u64, length_unit: usize| {
        let leaves = (u128::from(count) * element.min_size() as u128).div_ceil(32);
        format!("Packed<{leaves}, {length_unit}>")
    };
    match ty.kind() {
        _ if library != Library::EthereumSsz => "Whole".into(),
        _ if !hashable(ty) => "WithoutRoot".into(),
        Kind::Vector { element, length } if element.is_basic() => {
            packed(element, *length as u64, 0)
        }
        Kind::List { element, limit: Some(limit) } if element.is_basic() => {
            packed(element, *limit, element.min_size())
        }
        _ => "Whole".into(),
    }
}

/// The adapter's traits for a struct or an enum. Aliases have them already.
pub(super) fn implementations(library: Library, ty: &Type, name: &str) -> String {
    let build = |body: String| {
        format!(
            "impl Build for {name} {{ fn build(plain: &mut Plain) -> Option<Self> {{ Some({body}) }} }}\n"
        )
    };
    match ty.kind() {
        Kind::Container(container) => {
            let fields = (0..container.fields.len())
                .map(|index| format!("f{index}: Build::build(plain)?, "));
            let mut source = build(format!("Self {{ {} }}", fields.collect::<String>()));
            if library == Library::Milhouse {
                source += &milhouse_part(name, container.fields.len());
            }
            source
        }
        Kind::Union(union) if !is_option(union) || library == Library::LibSsz => {
            let arms = union.options.iter().map(|(selector, option)| match option {
                Some(_) => format!("{selector} => Self::V{selector}(Build::build(plain)?), "),
                None => "0 => Self::None, ".into(),
            });
            build(format!(
                "match u8::build(plain)? {{ {} _ => return None }}",
                arms.collect::<String>()
            ))
        }
        _ => String::new(),
    }
}

/// A struct hands each step on to its field.
fn milhouse_part(name: &str, field_count: usize) -> String {
    let each = |line: &str| -> String {
        (0..field_count).map(|index| line.replace('#', &index.to_string())).collect()
    };
    let writes = each("adapter::Part::write_plain(&self.f#, plain); ");
    let takes = each("# => adapter::Part::take(&mut self.f#, step), ");
    let reads = each("# => adapter::Part::read(&self.f#, path, reading, way), ");
    let commits = each("adapter::Part::commit(&mut self.f#)?; ");
    format!(
        "impl adapter::Part for {name} {{
fn write_plain(&self, plain: &mut Vec<u8>) {{ {writes} }}
fn take_in_part(&mut self, index: usize, step: Step) -> Called {{ match index {{ {takes} _ => adapter::no_such_part() }} }}
fn read_in_part(&self, index: usize, path: &[usize], reading: Reading, way: usize) -> Called {{ match index {{ {reads} _ => adapter::no_such_part() }} }}
fn commit(&mut self) -> Outcome<()> {{ {commits} Ok(()) }}
}}
"
    )
}

/// An expression for an empty subject of `name`. `json` has its serde functions, if any.
pub(super) fn subject(
    library: Library,
    ty: &Type,
    name: &str,
    json: Option<[String; 2]>,
) -> String {
    let calls = calls(library, ty);
    let Some([serialize, deserialize]) = json else {
        return format!("hold::<adapter::{calls}, {name}>(None)");
    };
    format!(
        "hold_with_json::<adapter::{calls}, {name}>(|value, call| answer_in_json(value, call, \
         |value| {serialize}(value, serde_json::value::Serializer), {deserialize}))"
    )
}
