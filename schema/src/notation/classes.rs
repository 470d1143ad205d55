//! Types from definitions: constructors with their parameters, and classes with their members.

use num_bigint::BigInt;

use super::built_in::{Generic, Value, is_built_in};
use super::evaluate::{Evaluator, Failure};
use super::expression::Expression;
use super::statements::{Body, Definition, Member, Parsed};
use crate::{Container, Field, Kind, Type, Union};

/// Bases of the classes in a spec file that are no SSZ types.
const PYTHON_BASES: &[&str] = &[
    "object",
    "Protocol",
    "NamedTuple",
    "TypedDict",
    "Exception",
    "Enum",
    "IntEnum",
    "ABC",
    "Generic",
    "int",
    "str",
    "bytes",
    "ValueError",
];

impl Evaluator<'_> {
    pub(super) fn size(&self, value: &Value) -> Result<u64, Failure> {
        let Value::Integer(value) = value else {
            return Err(self.fail("a length or limit is a whole number"));
        };
        u64::try_from(value).map_err(|_| {
            self.fail(format!("a length or limit is from 0 to 2**64 - 1, not {value}"))
        })
    }

    /// The type that `parameters` make of `generic`, or the generic itself while some are missing.
    pub(super) fn complete(
        &self,
        generic: Generic,
        parameters: Vec<Value>,
    ) -> Result<Value, Failure> {
        let ty = |value: &Value| self.as_type(value.clone());
        let limit = |value| self.size(value).map(Some);
        let length =
            |value| self.size(value).map(|length| usize::try_from(length).unwrap_or(usize::MAX));
        let usage = || self.fail(generic.usage());
        let kind = match (generic, &parameters[..]) {
            (Generic::Vector | Generic::List, [Value::Type(_)])
            | (Generic::ProgressiveContainer, [Value::Integers(_)]) => {
                return Ok(Value::Generic(generic, parameters));
            }
            (Generic::Vector, [element, n]) => {
                Kind::Vector { element: ty(element)?, length: length(n)? }
            }
            (Generic::List, [element, n]) => Kind::List { element: ty(element)?, limit: limit(n)? },
            (Generic::ProgressiveList, [element]) => {
                Kind::List { element: ty(element)?, limit: None }
            }
            (Generic::ProgressiveList, [element, count]) => {
                let list = self.as_type(self.complete(generic, vec![element.clone()])?)?;
                return self.limited(&list, count).ok_or_else(usage)?;
            }
            (Generic::BitVector, [n]) => Kind::BitVector { length: length(n)? },
            (Generic::BitList, [n]) => Kind::BitList { limit: limit(n)? },
            (Generic::Union, options) => {
                let options = options.iter().enumerate().map(|(selector, option)| {
                    let selector = u8::try_from(selector)
                        .map_err(|_| self.fail("a union has at most 128 options"))?;
                    Ok((selector, if let Value::None = option { None } else { Some(ty(option)?) }))
                });
                Kind::Union(Union {
                    options: options.collect::<Result<_, Failure>>()?,
                    compatible: false,
                })
            }
            (Generic::CompatibleUnion, [Value::Options(options)]) => {
                let option = |(selector, ty): &(_, Type)| {
                    Some((u8::try_from(selector).ok()?, Some(ty.clone())))
                };
                let mut options: Vec<_> =
                    options.iter().map(option).collect::<Option<_>>().ok_or_else(usage)?;
                options.sort_by_key(|(selector, _)| *selector);
                Kind::Union(Union { options, compatible: true })
            }
            _ => return Err(usage()),
        };
        Type::new(kind).map(Value::Type).map_err(|illegal| self.fail(illegal))
    }

    /// `list` with a limit, where `None` is no limit. The result is `None` unless it is progressive.
    pub(super) fn limited(&self, list: &Type, count: &Value) -> Option<Result<Value, Failure>> {
        if !list.is_progressive_list() {
            return None;
        }
        let limited = match count {
            Value::None => Ok(Type::new(list.kind().clone()).ok()),
            count => self.size(count).map(|count| list.with_progressive_limit(count)),
        };
        limited.transpose().map(|ty| ty.map(Value::Type))
    }

    /// The value of a definition. A container is named `full_name`.
    pub fn define(self, definition: &Definition, full_name: String) -> Result<Value, Failure> {
        match &definition.body {
            Body::Assignment { value: Ok(value), .. } => self.evaluate(value),
            Body::Assignment { value: Err(message), first_name } => {
                let foreign = !first_name.as_deref().is_some_and(is_built_in);
                Err(Failure { foreign, ..self.fail(message) })
            }
            Body::Class { bases, members } => self.class(full_name, bases, members),
            Body::Row { value, stated } => self.row(value, stated.as_ref()),
            Body::Unreadable(message) => Err(self.fail(message)),
        }
    }

    /// Where a row calls one of the spec's functions, the result that it states is taken.
    fn row(self, value: &Parsed, stated: Option<&BigInt>) -> Result<Value, Failure> {
        let expression = value.as_ref().map_err(|message| self.foreign(message))?;
        match (self.evaluate(expression), stated) {
            (Err(Failure { foreign: true, .. }), Some(stated)) => {
                Ok(Value::Integer(stated.clone()))
            }
            (value, _) => value,
        }
    }

    fn class(self, name: String, bases: &Parsed, members: &[Member]) -> Result<Value, Failure> {
        let (generic, mut parameters, mut fields) = match self.base(&name, bases)? {
            Value::Generic(generic, parameters) => (generic, parameters, Vec::new()),
            Value::Type(ty) => match ty.kind() {
                Kind::Container(Container { fields, active_fields: None, .. }) => {
                    (Generic::Container, Vec::new(), fields.clone())
                }
                _ => return self.alias(ty, members),
            },
            _ => return Err(self.fail("a class's base is an SSZ type")),
        };
        let is_container = matches!(generic, Generic::Container | Generic::ProgressiveContainer);
        for member in members.iter().filter(|member| is_container || !member.is_elision()) {
            let here = self.at_line(member.line);
            let value =
                || here.needed(member.value.as_ref().map_err(|message| here.fail(message))?);
            if member.is_field && is_container {
                fields.push(Field { name: member.name.clone(), ty: here.as_type(value()?)? });
            } else if !member.is_field && generic.setting() == Some(&member.name) {
                parameters.push(value()?);
            } else if member.is_field
                || member.name.chars().all(|c| !c.is_lowercase())
                || matches!(value(), Ok(Value::Type(_)))
            {
                return Err(here.misplaced(member, generic.setting()));
            }
        }
        if !is_container {
            return self.as_type(self.complete(generic, parameters)?).map(Value::Type);
        }
        let bit = |value| u8::try_from(value).ok().filter(|bit| *bit < 2).map(|bit| bit == 1);
        let active_fields = match (generic, &parameters[..]) {
            (Generic::Container, []) => Some(None),
            (_, [Value::Integers(bits)]) => bits.iter().map(bit).collect::<Option<_>>().map(Some),
            _ => None,
        };
        let active_fields = active_fields.ok_or_else(|| self.fail(generic.usage()))?;
        let container = Kind::Container(Container { name, fields, active_fields });
        Type::new(container).map(Value::Type).map_err(|illegal| self.fail(illegal))
    }

    fn base(self, class: &str, bases: &Parsed) -> Result<Value, Failure> {
        let not_ssz = || {
            self.foreign(format!(
                "`{class}` is not an SSZ class: it needs a base such as `Container`"
            ))
        };
        let base = match bases.as_ref().map_err(|message| self.fail(message))? {
            Expression::Sequence(bases) => {
                let (first, others) = bases.split_first().ok_or_else(not_ssz)?;
                let has_fields = |base| matches!(self.evaluate(base), Ok(Value::Type(ty)) if matches!(ty.kind(), Kind::Container(_)));
                if others.iter().any(has_fields) {
                    return Err(
                        self.fail(format!("only the first base of `{class}` may have fields"))
                    );
                }
                first
            }
            base => base,
        };
        let head = if let Expression::Subscript(target, _) = base { target } else { base };
        match head {
            Expression::Name(name) if PYTHON_BASES.contains(&name.as_str()) => Err(not_ssz()),
            // The child of a class that is no SSZ type is none either, but an unknown base is a typo.
            Expression::Name(name) if self.names.defined(name, self.depth + 1).is_some() => {
                self.evaluate(base)
            }
            _ => self.needed(base),
        }
    }

    fn alias(self, ty: Type, members: &[Member]) -> Result<Value, Failure> {
        let changes_type = |member: &&Member| {
            member.is_field && !member.is_elision()
                || ["LIMIT", "LENGTH"].contains(&member.name.as_str())
        };
        let Some(member) = members.iter().find(changes_type) else { return Ok(Value::Type(ty)) };
        let here = self.at_line(member.line);
        if let Some(other) = members.iter().filter(changes_type).nth(1) {
            return Err(self.at_line(other.line).misplaced(other, None));
        }
        let limited = match &member.value {
            Ok(count) if !member.is_field && member.name == "LIMIT" => {
                here.limited(&ty, &here.needed(count)?)
            }
            _ => None,
        };
        limited.unwrap_or_else(|| Err(here.misplaced(member, None)))
    }

    fn misplaced(&self, member: &Member, setting: Option<&str>) -> Failure {
        let name = &member.name;
        match (member.is_field, setting) {
            (true, _) => self.fail("only a container has fields"),
            (false, Some(setting)) => {
                self.fail(format!("`{name}` means nothing here; did you mean `{setting}`?"))
            }
            (false, None) => self.fail(format!(
                "`{name} = ...` means nothing here; a field is written `name: Type`"
            )),
        }
    }
}
