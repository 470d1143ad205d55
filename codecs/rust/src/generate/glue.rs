//! What ties a declared type to its adapter.

use sszdiff_schema::{Kind, Type};

use super::Library;
use super::declarations::{hashable, is_option};

/// The adapter's implementation of `Calls` for `ty`.
pub(super) fn calls(library: Library, ty: &Type) -> String {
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
            let each = |line: fn(usize) -> String| {
                (0..container.fields.len()).map(line).collect::<String>()
            };
            let mut source = build(format!(
                "Self {{ {} }}",
                each(|index| format!("f{index}: Build::build(plain)?, "))
            ));
            if library == Library::Milhouse {
                source += &format!(
                    "impl adapter::Edit for {name} {{\n\
                     fn edit_part(&mut self, index: usize, rest: &[usize], change: Change) -> Outcome<()> {{ \
                     match index {{ {} _ => Err(adapter::no_such_part()) }} }}\n\
                     fn commit(&mut self) -> Outcome<()> {{ {} Ok(()) }}\n}}\n",
                    each(|index| format!(
                        "{index} => adapter::Edit::edit(&mut self.f{index}, rest, change), "
                    )),
                    each(|index| format!("adapter::Edit::commit(&mut self.f{index})?; ")),
                );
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
