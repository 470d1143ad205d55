//! What ties a declared type to its adapter.

use sszdiff_schema::{Kind, Type};

use super::Declarations;

/// The adapter's function that gives the `Calls` for `ty`, whose Rust name is `name`.
fn calls(declarations: &Declarations, ty: &Type, name: &str) -> String {
    let packed = |element: &Type, count: u64, length_unit: usize| {
        let leaves = (u128::from(count) * element.min_size() as u128).div_ceil(32);
        format!("packed::<{name}, {leaves}, {length_unit}>")
    };
    match ty.kind() {
        _ if !declarations.has_root(ty) => format!("without_root::<{name}>"),
        _ if !declarations.spellings().hashes_in_pieces => format!("whole::<{name}>"),
        Kind::Vector { element, length } if element.is_basic() => {
            packed(element, *length as u64, 0)
        }
        Kind::List { element, limit: Some(limit) } if element.is_basic() => {
            packed(element, *limit, element.min_size())
        }
        _ => format!("whole::<{name}>"),
    }
}

/// The adapter's traits for a struct or an enum. Aliases have them already.
pub(super) fn implementations(declarations: &Declarations, ty: &Type, name: &str) -> String {
    let build = |body: String| {
        format!(
            "impl Build for {name} {{ #[inline(never)] fn build(plain: &mut Plain) -> Option<Self> {{ Some({body}) }} }}\n"
        )
    };
    match ty.kind() {
        Kind::Container(container) => {
            let fields = (0..container.fields.len())
                .map(|index| format!("f{index}: Build::build(plain)?, "));
            build(format!("Self {{ {} }}", fields.collect::<String>()))
                + &(declarations.spellings().struct_glue)(name, container.fields.len())
        }
        Kind::Union(union) if !declarations.is_option(ty) => {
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

/// A constant expression for the `Table` of `name`. `json` has its serde functions, if any.
pub(super) fn table(
    declarations: &Declarations,
    ty: &Type,
    name: &str,
    json: Option<[String; 2]>,
) -> String {
    let calls = calls(declarations, ty, name);
    let Some([serialize, deserialize]) = json else {
        return format!("adapter::{calls}().table()");
    };
    format!(
        "Calls::<{name}> {{ to_json: Some(|value| {serialize}(value, serde_json::value::Serializer)), \
         from_json: Some(|slot, json| Ok(slot.fill({deserialize}(json)?))), ..adapter::{calls}() }}.table()"
    )
}
