//! The generated part of a Rust client's child: its list of types.

use std::fmt::Write;

use sszdiff_schema::{Kind, NamedType};

use super::declaration::{Declaration, Field};
use super::libraries::{Call, Library};
use super::package::Package;
use crate::client::{Expressions, Manifest};
use crate::definition::without_casing;

/// How deep one struct may hold another's fields, as a later fork's payload holds an earlier one's.
const MAX_FLATTENED_DEPTH: usize = 4;

/// One of the catalogue's types, as the client has it.
pub(super) struct Found {
    pub named: NamedType,
    pub symbol: String,
    pub declaration: Option<Declaration>,
    pub expressions: Expressions,
}

pub(super) struct Program<'a> {
    pub client: &'a Manifest,
    pub package: &'a Package<'a>,
    pub library: Option<&'static Library>,
}

/// A function for `calls::Reader` or `calls::Writer`, where `Subject` is the type.
fn function(call: &str, expression: &str) -> String {
    // The expression has lines of its own, since it may end in a comment.
    match call {
        "unmarshal" => {
            format!("|bytes| {{ let value: Subject = {{\n{expression}\n}}; Ok(Box::new(value)) }}")
        }
        "size" => format!(
            "|value| {{ let value = cast::<Subject>(value); Ok(bytes_of(({expression} as u64).to_le_bytes())) }}"
        ),
        _ => format!(
            "|value| {{ let value = cast::<Subject>(value); Ok(bytes_of({{\n{expression}\n}})) }}"
        ),
    }
}

impl Program<'_> {
    /// `constants` are further fields of the child's `Program`.
    pub fn source(&self, found: &[Found], constants: &str) -> String {
        let mut distinct: Vec<&Found> = Vec::new();
        let mut names = Vec::new();
        for one in found {
            let is_same =
                |it: &&Found| it.symbol == one.symbol && it.expressions == one.expressions;
            let position = distinct.iter().position(is_same).unwrap_or(distinct.len());
            if position == distinct.len() {
                distinct.push(one);
            }
            names.push((&one.named.name, position));
        }
        let imports = self.library.map_or("", |library| library.imports);
        let mut source = format!("use crate::rust_client::*;\n{imports}\n{}", self.probes());
        for (one, number) in distinct.iter().zip(0..) {
            let _ =
                writeln!(source, "fn type_{number}() -> OwnType {{\n{}}}", self.description(one));
        }
        let types: String =
            (0..distinct.len()).map(|number| format!("type_{number}(), ")).collect();
        let library = self.spelling(&Expressions::default());
        source
            + &format!(
                "pub const PROGRAM: Program = Program {{ types: || vec![{types}], names: &{names:?}, \
             library: {library}, imports: {imports:?}, {constants} }};\n"
            )
    }

    /// The library's calls by name, without those whose crate the build lacks.
    fn calls(&self) -> impl Iterator<Item = (&'static str, &'static Call)> {
        let all = self.library.into_iter().flat_map(|it| {
            [
                ("unmarshal", Some(&it.unmarshal)),
                ("marshal", Some(&it.marshal)),
                ("size", it.size.as_ref()),
                ("root", Some(&it.root)),
            ]
        });
        let all = all.filter_map(|(name, call)| Some((name, call?)));
        all.filter(|(_, call)| self.package.named(call.package).is_some())
    }

    /// The methods of a `Probe` whose type has the library's traits.
    fn probes(&self) -> String {
        let mut source = String::new();
        for (name, Call { bound, expression, .. }) in self.calls() {
            let function = function(name, expression).replace("Subject", "T");
            let size = self.library.map_or("", |it| it.fixed_size).replace("TRAIT", bound);
            let (method, result, value) = match name {
                "unmarshal" => ("decoder", "(Reader, FixedSize)", format!("({function}, {size})")),
                "marshal" => ("encoder", "(Writer, FixedSize)", format!("({function}, {size})")),
                "size" => ("sizer", "Writer", function),
                _ => ("hasher", "Writer", function),
            };
            let signature = format!("fn {method}(&self) -> Option<{result}>");
            let _ = writeln!(
                source,
                "trait Has_{method} {{ {signature}; }}\n\
                 impl<T: {bound} + 'static> Has_{method} for Probe<T> {{ {signature} {{ Some({value}) }} }}"
            );
        }
        source
    }

    fn spelling(&self, own: &Expressions) -> String {
        let of = |name: &str, own: &Option<String>| {
            let usual =
                self.calls().find(|it| it.0 == name).map_or("", |(_, call)| call.expression);
            let text =
                own.as_ref().map(|it| format!("{{\n{}\n}}", it.replace("{type}", "Subject")));
            format!("{name}: {:?}", text.as_deref().unwrap_or(usual))
        };
        let calls = [
            of("unmarshal", &own.unmarshal),
            of("marshal", &own.marshal),
            of("size", &None),
            of("root", &own.root),
        ];
        format!("Spelling {{ {} }}", calls.join(", "))
    }

    /// The body of a function that gives an `OwnType`.
    fn description(&self, found: &Found) -> String {
        let Found { named, symbol, declaration, expressions } = found;
        let mut lines = vec![
            format!("type Subject = {symbol};"),
            "let probe = &Probe::<Subject>::NEW;".into(),
            format!(
                "let mut own = OwnType::new({symbol:?}, probe.coding(probe.decoder(), probe.encoder()));"
            ),
            "own.size = probe.sizer(); own.root = probe.hasher();".into(),
            format!("own.spelling = {};", self.spelling(expressions)),
        ];
        let Expressions { unmarshal, marshal, root } = expressions;
        for (call, place, own) in [
            ("unmarshal", "coding.decode", unmarshal),
            ("marshal", "coding.encode", marshal),
            ("root", "root", root),
        ] {
            lines.extend(own.as_deref().map(|expression| match expression.trim() {
                "" => format!("own.{place} = None;"),
                _ => {
                    let noted = format!(
                        "/* {call} of {} */ {}",
                        named.name,
                        expression.replace("{type}", "Subject")
                    );
                    format!("own.{place} = Some({});", function(call, &noted))
                }
            }));
        }
        if self.client.has_spec_json(&named.ty) {
            lines.push("own.has_spec_json = true; own.write_json = probe.json_writer();".into());
        }
        // Reading JSON takes long to compile, and a type that has a decoder is built without it.
        if self.client.has_spec_json(&named.ty) || declaration.as_ref().is_none_or(|it| !it.decodes)
        {
            lines.push("own.read_json = probe.json_reader();".into());
        }
        if let Some(declaration) = declaration {
            lines.extend(self.fields(named, declaration));
        }
        lines.join("\n") + "\nown\n"
    }

    fn fields(&self, named: &NamedType, declaration: &Declaration) -> Vec<String> {
        let Kind::Container(container) = named.ty.kind() else { return Vec::new() };
        let mut paths = Vec::new();
        if declaration.is_derived {
            paths.extend(
                declaration.fields.iter().map(|it| (format!("r#{}", it.name), it.is_plain)),
            );
        } else {
            let renamed = self.client.field_names();
            let names = container
                .fields
                .iter()
                .map(|it| renamed.own_name(&container.name, &it.name).unwrap_or(&it.name));
            let wanted: Vec<_> = names.map(without_casing).collect();
            add_wanted_fields(declaration, "", &wanted, &mut paths);
        }
        let mut lines = vec![format!("own.is_derived = {};", declaration.is_derived)];
        let json = if declaration.encodes { "" } else { "write_json: field.json_writer(), " };
        for (path, is_plain) in &paths {
            let access = match is_plain {
                false => "None".into(),
                true => format!(
                    "{{ let field = &Probe::of_field(|it: &Subject| &it.{path}); \
                     Some((|it| &mut cast::<Subject>(it).{path}, Coding {{ {json}..field.coding(field.decoder(), field.encoder()) }})) }}"
                ),
            };
            let shown = shown_path(path);
            lines.push(format!("own.fields.push(Field {{ path: {shown:?}, access: {access} }});"));
        }
        if declaration.has_literal && declaration.is_derived && !declaration.decodes {
            let values: String =
                paths.iter().map(|(path, _)| format!("{path}: unbox(next()), ")).collect();
            lines.push(format!("own.literal = Some(|next| Box::new(Subject {{ {values} }}));"));
        }
        lines
    }
}

/// A path that still compiles, with `r#` only before names that need it.
fn shown_path(path: &str) -> String {
    const KEYWORDS: [&str; 8] = ["type", "ref", "in", "match", "move", "final", "gen", "box"];
    let names = path
        .split('.')
        .map(|raw| Some(&raw[2..]).filter(|it| !KEYWORDS.contains(it)).unwrap_or(raw));
    names.collect::<Vec<_>>().join(".")
}

/// The fields of a type with hand-written calls that have the `wanted` names. A struct in another
/// field may hold some of them.
fn add_wanted_fields(
    declaration: &Declaration,
    way: &str,
    wanted: &[String],
    paths: &mut Vec<(String, bool)>,
) {
    let is_wanted = |field: &&Field| wanted.contains(&without_casing(&field.name));
    let (own, others): (Vec<_>, Vec<_>) = declaration.fields.iter().partition(is_wanted);
    paths.extend(own.iter().map(|it| (format!("{way}r#{}", it.name), it.is_plain)));
    let is_lacking = |name: &&String| own.iter().all(|it| without_casing(&it.name) != **name);
    let lacking: Vec<_> = wanted.iter().filter(is_lacking).cloned().collect();
    if let [holder] = others[..]
        && let Some(inner) = holder.types.first().filter(|it| holder.is_plain && !it.is_foreign())
        && way.matches('.').count() < MAX_FLATTENED_DEPTH
    {
        let way = format!("{way}r#{}.", holder.name);
        add_wanted_fields(&Declaration::read(inner.clone()), &way, &lacking, paths);
    }
}
