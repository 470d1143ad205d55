//! Edits and reads on `milhouse`'s values, as the lines of a program. They are the calls that
//! `codecs/rust/src/libraries/milhouse/steps.rs` makes, chosen by the same ways.

use serde_json::Value;
use sszdiff_rust_adapters::{Change, Declarations};
use sszdiff_schema::{Kind, Type};

use super::literal::literal;
use crate::in_process::edit::OwnedStep;
use sszdiff_rust_adapters::calls::{Action, Reading, Step};

type Lines = Vec<String>;

const NEW_RESULT: &str = "let mut result: Vec<u8> = Vec::new();";

/// Gives the plain form of `value`.
pub(super) fn whole_read(declarations: &mut Declarations, ty: &Type) -> Lines {
    [vec![NEW_RESULT.into()], Writer(declarations).plain(ty, "value"), vec!["Some(result)".into()]]
        .concat()
}

/// Takes the steps on `value`, and gives the protocol's result.
pub(super) fn sequence(
    declarations: &mut Declarations,
    ty: &Type,
    steps: &[Value],
) -> Option<Lines> {
    let name = declarations.declare(ty)?;
    let mut writer = Writer(declarations);
    let commit = writer.commit(ty, "value");
    let add_root = [&commit[..], &["result.extend(value.tree_hash_root().0);".into()]].concat();
    let mut lines =
        vec![NEW_RESULT.into(), format!("let mut set_aside: Vec<{name}> = Vec::new();")];
    for step in steps {
        lines.extend(match step["op"].as_str()? {
            "root" => add_root.clone(),
            "clone" if step["edit_clone"] == true => vec![
                "let clone = value.clone();".into(),
                "set_aside.push(std::mem::replace(&mut value, clone));".into(),
            ],
            "clone" => vec!["set_aside.push(value.clone());".into()],
            "equals" => {
                let compare = "result.push(u8::from(set_aside.last() == Some(&value)));".into();
                [commit.clone(), writer.commit(ty, "set_aside.last_mut()?"), vec![compare]].concat()
            }
            _ => writer.step(ty, "value", OwnedStep::read(step)?.as_step()?)?,
        });
    }
    let each = [add_root, vec!["result.extend(value.as_ssz_bytes());".into()]].concat();
    lines.extend(block("for mut value in set_aside.into_iter().chain([value]) ", each));
    lines.push("Some(result)".into());
    Some(lines)
}

fn block(head: &str, lines: Lines) -> Lines {
    let indented = lines.iter().map(|line| format!("    {line}")).collect();
    [vec![format!("{head}{{")], indented, vec!["}".into()]].concat()
}

fn add_count(part: &str) -> String {
    format!("result.extend(({part}.len() as u64).to_le_bytes());")
}

fn add_truth(condition: String) -> Lines {
    vec![format!("result.push(u8::from({condition}));")]
}

/// In each method, `part` is an expression for a place of type `ty`.
struct Writer<'a>(&'a mut Declarations);

impl Writer<'_> {
    fn step(&mut self, ty: &Type, part: &str, step: Step) -> Option<Lines> {
        let [index, path @ ..] = step.path else { return self.act(ty, part, step) };
        let inner = Step { path, ..step };
        if let Kind::Container(container) = ty.kind() {
            return self.step(
                &container.fields.get(*index)?.ty,
                &format!("{part}.f{index}"),
                inner,
            );
        }
        let element = ty.kind().parts().next()?;
        if matches!(step.action, Action::Read(_)) {
            return self.step(element, &format!("{part}.get({index})?"), inner);
        }
        let borrow = match step.way % 2 {
            0 => format!("let element = {part}.get_mut({index})?;"),
            _ => format!("let element = {part}.get_cow({index})?.into_mut().ok()?;"),
        };
        let taken = self.step(element, "(*element)", inner)?;
        Some(block("", [vec![borrow], taken, self.commit(element, "element")].concat()))
    }

    fn act(&mut self, ty: &Type, part: &str, step: Step) -> Option<Lines> {
        let element = ty.kind().parts().next();
        let call = |call: String| vec![format!("{part}.{call}.ok()?;")];
        Some(match step.action {
            Action::Read(reading) => self.read(ty, part, reading)?,
            Action::Change(Change::Set(plain)) => {
                vec![format!("{part} = {};", literal(self.0, ty, plain)?)]
            }
            Action::Change(Change::Append(plain)) => {
                call(format!("push({})", literal(self.0, element?, plain)?))
            }
            Action::Change(Change::Pop) => truncate(part, "elements.len() - 1"),
            Action::SliceTo(end) => truncate(part, &end.to_string()),
            Action::SliceFrom(start) if step.way % 4 == 3 => {
                call(format!("pop_front_slow({start})"))
            }
            Action::SliceFrom(start) => call(format!("pop_front({start})")),
            Action::SetBit(index, bit) => call(format!("set({index}, {bit})")),
            Action::Rebase => call("intra_rebase()".into()),
            Action::RebaseOn(plain) => {
                let mut lines = vec![format!("let base = {};", literal(self.0, ty, plain)?)];
                lines.extend((step.way % 2 == 1).then(|| "base.tree_hash_root();".into()));
                [lines, call("rebase_on(&base)".into())].concat()
            }
            Action::AppendPastLimit(plain) => {
                add_truth(format!("{part}.push({}).is_ok()", literal(self.0, element?, plain)?))
            }
            Action::SetPastEnd(index, plain) => {
                let new = format!("let new = {};", literal(self.0, element?, plain)?);
                let is_set = format!("{part}.get_mut({index}).map(|it| *it = new).is_some()");
                [vec![new], add_truth(is_set)].concat()
            }
            Action::SetBitPastEnd(index) => add_truth(format!("{part}.set({index}, true).is_ok()")),
        })
    }

    fn read(&self, ty: &Type, part: &str, reading: Reading) -> Option<Lines> {
        let elements = match reading {
            Reading::Whole => return Some(self.plain(ty, part)),
            Reading::PastEnd(index) => {
                return Some(add_truth(format!("{part}.get({index}).is_some()")));
            }
            Reading::Bits => {
                let each = add_truth(format!("{part}.get(index).ok()?"));
                let bits = block(&format!("for index in 0..{part}.len() "), each);
                return Some([vec![add_count(part)], bits].concat());
            }
            Reading::All => "part.to_vec()".to_string(),
            Reading::Range(start, end) => {
                format!("({start}..{end}).filter_map(|index| part.get(index)).collect()")
            }
            Reading::Iterate(start) => format!("part.iter_from({start}).ok()?.collect()"),
        };
        let head = vec![
            format!("let part = &{part};"),
            format!("let elements: Vec<_> = {elements};"),
            add_count("elements"),
        ];
        let each = self.plain(ty.kind().parts().next()?, "element");
        Some([head, block("for element in elements ", each)].concat())
    }

    /// Adds the plain form to `result`, through fields and iterators.
    fn plain(&self, ty: &Type, part: &str) -> Lines {
        let has_count = matches!(ty.kind(), Kind::List { .. } | Kind::BitList { .. });
        let contents = match ty.kind() {
            Kind::Container(_) => in_fields(ty, part, |ty, field| self.plain(ty, field)),
            Kind::Vector { element, .. } | Kind::List { element, .. } if !self.0.is_array(ty) => {
                block(&format!("for element in {part}.iter() "), self.plain(element, "element"))
            }
            Kind::BitVector { .. } | Kind::BitList { .. } => block(
                &format!("for bits in {part}.iter().collect::<Vec<_>>().chunks(8) "),
                vec!["result.push(bits.iter().rfold(0, |it, bit| it << 1 | *bit as u8));".into()],
            ),
            _ => vec![format!("{part}.ssz_append(&mut result);")],
        };
        has_count.then(|| add_count(part)).into_iter().chain(contents).collect()
    }

    /// Applies pending updates, which milhouse demands before hashing.
    fn commit(&self, ty: &Type, part: &str) -> Lines {
        match ty.kind() {
            Kind::Container(_) => in_fields(ty, part, |ty, field| self.commit(ty, field)),
            Kind::Vector { .. } | Kind::List { .. } if !self.0.is_array(ty) => {
                vec![format!("{part}.apply_updates().ok()?;")]
            }
            _ => Vec::new(),
        }
    }
}

fn in_fields(ty: &Type, part: &str, lines_of: impl Fn(&Type, &str) -> Lines) -> Lines {
    let fields = ty.kind().parts().enumerate();
    fields.flat_map(|(index, ty)| lines_of(ty, &format!("{part}.f{index}"))).collect()
}

fn truncate(part: &str, length: &str) -> Lines {
    vec![
        format!("let mut elements = {part}.to_vec();"),
        format!("elements.truncate({length});"),
        format!("{part} = milhouse::List::new(elements).ok()?;"),
    ]
}
