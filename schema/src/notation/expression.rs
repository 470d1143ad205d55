//! The expressions of the notation: names, integers, arithmetic, subscripts, calls and literals.

use num_bigint::BigInt;

use super::tokens::{Token, logical_lines};

/// Bounds the depth of the tree, and so of every recursion over it.
const MAX_DEPTH: usize = 100;
const MAX_DIGITS: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    /// Possibly dotted, as in `deneb.Slot`.
    Name(String),
    Integer(BigInt),
    /// A string or a float: legal Python, but no part of a type.
    Foreign,
    Binary(&'static str, Box<[Expression; 2]>),
    Sequence(Vec<Expression>),
    Mapping(Vec<[Expression; 2]>),
    Subscript(Box<Expression>, Vec<Expression>),
    Call(Box<Expression>, Vec<(Option<String>, Expression)>),
}

/// Operators by rising precedence. `**` binds tighter still, and to the right.
const OPERATORS: [&[&str]; 3] = [&["<<", ">>"], &["+", "-"], &["*", "//", "/", "%"]];

/// Parses one expression that stands alone, as on the command line or in a preset.
pub(crate) fn parse_expression(source: &str) -> Result<Expression, String> {
    let lines = logical_lines(source, 1).map_err(|error| error.message)?;
    match &lines[..] {
        [line] => parse_tokens(&line.tokens),
        _ => Err("expected one expression".into()),
    }
}

pub(super) fn parse_tokens(tokens: &[Token]) -> Result<Expression, String> {
    let mut parser = Parser { tokens, depth: 0 };
    let expression = parser.binary(0)?;
    match parser.tokens {
        [] => Ok(expression),
        _ => Err(parser.unexpected()),
    }
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    depth: usize,
}

impl Parser<'_> {
    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.tokens.first() == Some(&Token::Symbol(symbol));
        self.tokens = &self.tokens[usize::from(found)..];
        found
    }

    fn unexpected(&self) -> String {
        match self.tokens.first() {
            Some(Token::Name(text) | Token::Number(text) | Token::Symbol(text)) => {
                format!("unexpected `{text}`")
            }
            Some(Token::Text) => "unexpected string".into(),
            None => "the expression ends early".into(),
        }
    }

    fn descend(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("an expression nests or chains at most {MAX_DEPTH} deep"));
        }
        Ok(())
    }

    fn binary(&mut self, level: usize) -> Result<Expression, String> {
        let Some(operators) = OPERATORS.get(level) else { return self.power() };
        let outer = self.depth;
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            self.descend()?;
            left = Expression::Binary(operator, Box::new([left, self.binary(level + 1)?]));
        }
        self.depth = outer;
        Ok(left)
    }

    fn power(&mut self) -> Result<Expression, String> {
        let outer = self.depth;
        self.descend()?;
        let result = if self.eat("-") {
            Expression::Binary("-", Box::new([Expression::Integer(0.into()), self.power()?]))
        } else {
            let base = self.postfix()?;
            if self.eat("**") {
                Expression::Binary("**", Box::new([base, self.power()?]))
            } else {
                base
            }
        };
        self.depth = outer;
        Ok(result)
    }

    fn postfix(&mut self) -> Result<Expression, String> {
        let mut target = self.atom()?;
        for applied in 0.. {
            if applied > 0 {
                self.descend()?;
            }
            target = if self.eat("[") {
                // Portal labels parameters, as in `List[uint16, limit=4]`. Their order is the same.
                let parameters = self.items("]", Self::argument)?.into_iter().map(|(_, it)| it);
                Expression::Subscript(Box::new(target), parameters.collect())
            } else if self.eat("(") {
                Expression::Call(Box::new(target), self.items(")", Self::argument)?)
            } else {
                break;
            };
        }
        Ok(target)
    }

    fn argument(&mut self) -> Result<(Option<String>, Expression), String> {
        let mut keyword = None;
        if let [Token::Name(name), Token::Symbol("=" | ":"), rest @ ..] = self.tokens {
            keyword = Some(name.to_string());
            self.tokens = rest;
        }
        Ok((keyword, self.binary(0)?))
    }

    fn entry(&mut self) -> Result<[Expression; 2], String> {
        let key = self.binary(0)?;
        if !self.eat(":") {
            return Err(self.unexpected());
        }
        Ok([key, self.binary(0)?])
    }

    fn items<T>(
        &mut self,
        close: &str,
        item: fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && self.tokens.first() != Some(&Token::Symbol(close)) {
                return Err(self.unexpected());
            }
        }
        Ok(items)
    }

    fn atom(&mut self) -> Result<Expression, String> {
        if self.eat("[") {
            return Ok(Expression::Sequence(self.items("]", |parser| parser.binary(0))?));
        }
        if self.eat("{") {
            return Ok(Expression::Mapping(self.items("}", Self::entry)?));
        }
        if self.eat("(") {
            return self.parenthesised();
        }
        let (atom, mut rest) = match self.tokens {
            [Token::Name(name), rest @ ..] => (Expression::Name(name.to_string()), rest),
            [Token::Number(digits), rest @ ..] => (number(digits)?, rest),
            [Token::Text, rest @ ..] => (Expression::Foreign, rest),
            _ => return Err(self.unexpected()),
        };
        let mut atom = atom;
        while let (Expression::Name(name), [Token::Symbol("."), Token::Name(part), tail @ ..]) =
            (&mut atom, rest)
        {
            name.extend([".", part]);
            rest = tail;
        }
        self.tokens = rest;
        Ok(atom)
    }

    fn parenthesised(&mut self) -> Result<Expression, String> {
        let before = self.tokens;
        let mut items = self.items(")", |parser| parser.binary(0))?;
        let consumed = &before[..before.len() - self.tokens.len()];
        let is_tuple = items.len() != 1 || matches!(consumed, [.., Token::Symbol(","), _]);
        Ok(if is_tuple { Expression::Sequence(items) } else { items.remove(0) })
    }
}

fn number(text: &str) -> Result<Expression, String> {
    if text.len() > MAX_DIGITS {
        return Err(format!("a number has at most {MAX_DIGITS} digits"));
    }
    let text = text.to_lowercase().replace('_', "");
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text.as_str()),
    };
    match BigInt::parse_bytes(digits.as_bytes(), radix) {
        Some(value) => Ok(Expression::Integer(value)),
        None if text.parse::<f64>().is_ok() => Ok(Expression::Foreign),
        None => Err(format!("`{text}` is not a number")),
    }
}
