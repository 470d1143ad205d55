//! The values of expressions.

use num_bigint::BigInt;

use super::built_in::{self, Function, Generic, Value};
use super::expression::Expression;
use crate::{SchemaError, Type};

/// Twice the widest SSZ integer, so that `2**256 - 1` and its like can be written.
const MAX_INTEGER_BITS: u64 = 512;
const MAX_SEQUENCE: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub error: SchemaError,
    /// The line is Python that has nothing to do with SSZ, and is harmless while no type needs it.
    pub foreign: bool,
}

impl From<SchemaError> for Failure {
    fn from(error: SchemaError) -> Self {
        Self { error, foreign: false }
    }
}

/// What the names in one file mean.
pub(crate) trait Names {
    /// `None` if neither the file, the preset nor the catalogue defines `name`.
    fn defined(&self, name: &str, depth: usize) -> Option<Result<Value, Failure>>;
    /// A meaning for `name` from elsewhere in the catalogue, or why there is none.
    fn borrowed(&self, name: &str, depth: usize) -> Result<Value, String>;
}

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub names: &'a dyn Names,
    /// The file and line to name in a failure. An expression on the command line has none.
    pub place: Option<(&'a str, usize)>,
    /// Evaluations under way, counted across definitions to keep the stack bounded.
    pub depth: usize,
}

impl Evaluator<'_> {
    const MAX_DEPTH: usize = 200;

    pub fn fail(&self, message: impl std::fmt::Display) -> Failure {
        match self.place {
            Some((file, line)) => SchemaError::at(file, line, message).into(),
            None => SchemaError::new(message.to_string()).into(),
        }
    }

    pub fn foreign(&self, message: impl std::fmt::Display) -> Failure {
        Failure { foreign: true, ..self.fail(message) }
    }

    pub fn at_line(self, line: usize) -> Self {
        Self { place: self.place.map(|(file, _)| (file, line)), ..self }
    }

    pub fn evaluate(self, expression: &Expression) -> Result<Value, Failure> {
        if self.depth >= Self::MAX_DEPTH {
            let limit = Self::MAX_DEPTH;
            return Err(self.fail(format!("definitions nest at most {limit} steps deep")));
        }
        let inner = Self { depth: self.depth + 1, ..self };
        match expression {
            Expression::Name(name) => inner.name(name),
            Expression::Integer(value) => inner.bounded(value.clone()),
            Expression::Foreign => Err(self.foreign("expected a type or a whole number")),
            Expression::Binary(operator, operands) => inner.binary(operator, operands),
            Expression::Sequence(items) => {
                inner.sequence(items).map_err(|failure| Failure { foreign: true, ..failure })
            }
            Expression::Mapping(entries) => {
                inner.mapping(entries).map_err(|failure| Failure { foreign: true, ..failure })
            }
            Expression::Subscript(target, parameters) => inner.subscript(target, parameters),
            Expression::Call(target, arguments) => inner.call(target, arguments),
        }
    }

    /// Evaluates something that a type needs, so that no failure in it is passed over.
    pub fn needed(self, expression: &Expression) -> Result<Value, Failure> {
        self.evaluate(expression).map_err(|failure| Failure { foreign: false, ..failure })
    }

    pub fn as_type(&self, value: Value) -> Result<Type, Failure> {
        match value {
            Value::Type(ty) => Ok(ty),
            Value::Generic(generic, _) => Err(self.fail(generic.usage())),
            _ => Err(self.fail("expected a type")),
        }
    }

    fn name(self, name: &str) -> Result<Value, Failure> {
        let name =
            ["config.", "ssz."].iter().find_map(|module| name.strip_prefix(module)).unwrap_or(name);
        self.names.defined(name, self.depth).unwrap_or_else(|| match built_in::value(name) {
            Some(value) => Ok(value),
            None => self.names.borrowed(name, self.depth).map_err(|message| self.foreign(message)),
        })
    }

    fn integer(self, expression: &Expression) -> Result<BigInt, Failure> {
        match self.evaluate(expression)? {
            Value::Integer(value) => Ok(value),
            _ => Err(self.foreign("expected a whole number")),
        }
    }

    fn too_large(&self) -> Failure {
        self.fail(format!("a number has at most {MAX_INTEGER_BITS} bits"))
    }

    fn bounded(self, value: BigInt) -> Result<Value, Failure> {
        if value.bits() > MAX_INTEGER_BITS {
            Err(self.too_large())
        } else {
            Ok(Value::Integer(value))
        }
    }

    fn sequence(self, items: &[Expression]) -> Result<Value, Failure> {
        Ok(Value::Integers(items.iter().map(|item| self.integer(item)).collect::<Result<_, _>>()?))
    }

    fn mapping(self, entries: &[[Expression; 2]]) -> Result<Value, Failure> {
        let option = |[key, ty]: &[Expression; 2]| {
            Ok((self.integer(key)?, self.as_type(self.evaluate(ty)?)?))
        };
        Ok(Value::Options(entries.iter().map(option).collect::<Result<_, Failure>>()?))
    }

    fn binary(self, operator: &str, [left, right]: &[Expression; 2]) -> Result<Value, Failure> {
        match (operator, self.evaluate(left)?, self.evaluate(right)?) {
            (_, Value::Integer(left), Value::Integer(right)) => {
                self.arithmetic(operator, left, right)
            }
            ("+", Value::Integers(left), Value::Integers(right))
                if left.len() + right.len() <= MAX_SEQUENCE =>
            {
                Ok(Value::Integers([left, right].concat()))
            }
            ("*", Value::Integers(items), Value::Integer(times)) => match usize::try_from(times) {
                Ok(times) if times.saturating_mul(items.len().max(1)) <= MAX_SEQUENCE => {
                    Ok(Value::Integers(vec![items; times].concat()))
                }
                _ => Err(self.foreign(format!("a list has at most {MAX_SEQUENCE} items"))),
            },
            _ => Err(self.foreign(format!("`{operator}` needs two whole numbers"))),
        }
    }

    fn arithmetic(self, operator: &str, left: BigInt, right: BigInt) -> Result<Value, Failure> {
        let exponent = || match u32::try_from(&right) {
            Ok(exponent) if u64::from(exponent) <= MAX_INTEGER_BITS => Ok(exponent),
            _ if right < BigInt::ZERO => {
                Err(self.foreign(format!("`{operator}` takes no negative number")))
            }
            _ => Err(self.too_large()),
        };
        // Python's remainder takes the divisor's sign, and its division rounds down.
        let remainder = || (&left % &right + &right) % &right;
        self.bounded(match operator {
            "+" => &left + &right,
            "-" => &left - &right,
            "*" => &left * &right,
            "//" | "%" if right == BigInt::ZERO => return Err(self.fail("division by zero")),
            "//" => (&left - remainder()) / &right,
            "%" => remainder(),
            "**" => left.pow(exponent()?),
            "<<" => &left << exponent()?,
            ">>" => &left >> exponent()?,
            _ => return Err(self.foreign("`/` gives a fraction; write `//`")),
        })
    }

    fn subscript(self, target: &Expression, parameters: &[Expression]) -> Result<Value, Failure> {
        let no_collection = || self.foreign("only a collection or a union takes `[...]`");
        let (generic, mut given) = match (self.evaluate(target)?, parameters) {
            (Value::Generic(generic, given), _) => (generic, given),
            (Value::Type(list), [count]) if list.is_progressive_list() => {
                return self.limited(&list, &self.needed(count)?).ok_or_else(no_collection)?;
            }
            _ => return Err(no_collection()),
        };
        for parameter in parameters {
            given.push(self.needed(parameter)?);
        }
        self.complete(generic, given)
    }

    fn call(
        self,
        target: &Expression,
        arguments: &[(Option<String>, Expression)],
    ) -> Result<Value, Failure> {
        match (self.evaluate(target)?, arguments) {
            (
                Value::Generic(
                    generic @ (Generic::ProgressiveContainer | Generic::CompatibleUnion),
                    _,
                ),
                [(_, only)],
            ) => self.complete(generic, vec![self.needed(only)?]),
            // Portal also writes `List(uint16, max_length=4)`.
            (Value::Generic(generic @ (Generic::List | Generic::Vector), mut given), _) => {
                for (_, argument) in arguments {
                    given.push(self.needed(argument)?);
                }
                self.complete(generic, given)
            }
            (Value::Function(Function::ActiveFields), _) => self.active_fields(arguments),
            (Value::Function(Function::SoftLimit), _) => self.soft_limit(arguments),
            (Value::Function(Function::Int), [(None, only)]) => {
                self.integer(only).map(Value::Integer)
            }
            (Value::Type(ty), [(None, only)]) if ty.is_basic() => {
                self.integer(only).map(Value::Integer)
            }
            (Value::Function(logarithm), [(None, only)]) => match self.integer(only)? {
                value if value <= BigInt::ZERO => {
                    Err(self.fail("a logarithm needs a positive number"))
                }
                value if logarithm == Function::FloorLog2 => {
                    Ok(Value::Integer((value.bits() - 1).into()))
                }
                value => Ok(Value::Integer((value - 1u8).bits().into())),
            },
            _ => Err(self.foreign("a schema is never executed, so this call has no value")),
        }
    }

    fn soft_limit(self, arguments: &[(Option<String>, Expression)]) -> Result<Value, Failure> {
        let usage = || {
            self.fail("a soft limit is for a progressive list, as in `soft_limit(ProgressiveList[Uint8], 4)`")
        };
        let [(None, list), (None, count)] = arguments else { return Err(usage()) };
        let list = self.as_type(self.needed(list)?)?;
        list.with_soft_limit(self.size(&self.needed(count)?)?).map(Value::Type).ok_or_else(usage)
    }

    fn active_fields(self, arguments: &[(Option<String>, Expression)]) -> Result<Value, Failure> {
        let usage = || {
            self.fail("write `active_fields(width=3, gaps=(1,))`, with gaps ascending and below the width")
        };
        let mut width = None;
        let mut gaps = Vec::new();
        for (position, (keyword, argument)) in arguments.iter().enumerate() {
            match (keyword.as_deref(), position, self.needed(argument)?) {
                (Some("width"), _, value) | (None, 0, value) => width = Some(self.size(&value)?),
                (Some("gaps"), _, Value::Integers(values)) | (None, 1, Value::Integers(values)) => {
                    gaps = values
                }
                _ => return Err(usage()),
            }
        }
        let width = width.filter(|width| *width <= MAX_SEQUENCE as u64).ok_or_else(usage)?;
        let within = |gap: &BigInt| (BigInt::ZERO..width.into()).contains(gap);
        if !gaps.is_sorted_by(|a, b| a < b) || !gaps.iter().all(within) {
            return Err(usage());
        }
        Ok(Value::Integers(
            (0..width).map(|at| u8::from(!gaps.contains(&at.into())).into()).collect(),
        ))
    }
}
