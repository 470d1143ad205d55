//! The definitions in a schema file. Everything else that Python allows is passed over.

use std::collections::HashMap;

use num_bigint::BigInt;

use super::SyntaxError;
use super::expression::{Expression, parse_tokens};
use super::tokens::Token::{self, Name, Symbol, Text};
use super::tokens::{Line, logical_lines};

/// A line that may not parse. That matters only if a type comes to need it.
pub(crate) type Parsed = Result<Expression, String>;

pub(crate) struct Definition {
    pub name: String,
    pub line: usize,
    /// The position of an earlier definition of the same name in this file.
    earlier: Option<usize>,
    pub body: Body,
}

pub(crate) enum Body {
    Assignment {
        value: Parsed,
        first_name: Option<String>,
    },
    Class {
        bases: Parsed,
        members: Vec<Member>,
    },
    /// In a document's table, perhaps with the result that it states.
    Row {
        value: Parsed,
        stated: Option<BigInt>,
    },
    /// In a document's block that does not parse, for this reason.
    Unreadable(String),
}

pub(crate) struct Member {
    pub name: String,
    pub line: usize,
    /// `name: Type` rather than `NAME = value`.
    pub is_field: bool,
    pub value: Parsed,
}

impl Member {
    /// Whether it is the `...` that stands for members which are left out.
    pub fn is_elision(&self) -> bool {
        self.name == ELISION
    }
}

const ELISION: &str = "...";

/// A name from `from package.module import name`.
pub(crate) struct Import {
    pub package: String,
    pub name: String,
}

#[derive(Default)]
pub(crate) struct Module {
    pub definitions: Vec<Definition>,
    /// Names after `del`: the types that a fork retires.
    pub deleted: Vec<String>,
    pub imports: Vec<Import>,
    pub unreadable_blocks: Vec<SyntaxError>,
    by_name: HashMap<String, usize>,
}

const PASSED_OVER: &[&str] = &[
    "import", "def", "async", "assert", "pass", "if", "elif", "else", "try", "except", "finally",
    "for", "while", "with", "raise",
];

impl Module {
    pub fn parse(source: &str) -> Result<Self, SyntaxError> {
        Self::parse_from_line(source, 1)
    }

    pub(super) fn parse_from_line(source: &str, first_line: usize) -> Result<Self, SyntaxError> {
        let lines = logical_lines(source, first_line)?;
        let mut module = Self::default();
        for (line, block) in statements(&lines)? {
            module.add(line, block)?;
        }
        Ok(module)
    }

    pub fn get(&self, name: &str) -> Option<&Definition> {
        self.by_name.get(name).map(|index| &self.definitions[*index])
    }

    /// The last definition of each name.
    pub fn latest_definitions(&self) -> impl Iterator<Item = &Definition> {
        let numbered = self.definitions.iter().enumerate();
        numbered.filter(|(index, it)| self.by_name[&it.name] == *index).map(|(_, it)| it)
    }

    /// The definitions of its name that come before `definition`, the latest first.
    pub fn earlier_than(&self, definition: &Definition) -> impl Iterator<Item = &Definition> {
        let before = |later: &Definition| Some(&self.definitions[later.earlier?]);
        std::iter::successors(before(definition), move |later| before(later))
    }

    /// Adds the definitions of a later part of the same file.
    pub(super) fn append(&mut self, later: Self) {
        for Definition { name, line, body, .. } in later.definitions {
            self.define(&name, line, body);
        }
    }

    fn add(&mut self, line: &Line, block: &[Line]) -> Result<(), SyntaxError> {
        let (name, body) = match &line.tokens[..] {
            [Name("class"), Name(name), header @ ..] => (*name, class(line, header, block)?),
            [Name("def" | "async"), ..] => return Ok(()),
            [Name("from"), rest @ ..] => {
                self.imports.extend(imports(rest));
                return Ok(());
            }
            [Name(keyword), ..] if PASSED_OVER.contains(keyword) => {
                return match block.iter().find(|line| line.tokens[0] == Name("class")) {
                    Some(class) => Err(SyntaxError::new(
                        class.number,
                        format!("a class inside `{keyword}` is not read; move it to the top level"),
                    )),
                    None => Ok(()),
                };
            }
            [Text | Symbol("@"), ..] | [Name(_), Symbol("(" | "." | "[" | ","), ..]
                if block.is_empty() =>
            {
                return Ok(());
            }
            [Name("del"), names @ ..] => {
                let names = names
                    .iter()
                    .filter_map(|token| if let Name(name) = token { Some(*name) } else { None });
                self.deleted.extend(names.map(String::from));
                return Ok(());
            }
            tokens => {
                let tokens =
                    if let [Name("type"), Name(_), ..] = tokens { &tokens[1..] } else { tokens };
                let (Some((name, _, Some(value))), []) = (declaration(tokens), block) else {
                    return Err(SyntaxError::new(
                        line.number,
                        "expected `class Name(Base):` or `NAME = value`",
                    ));
                };
                (name, assignment(line.number, value))
            }
        };
        // The executable spec keeps some limits as `config = Configuration(NAME=value, ...)`.
        if let ("config", Body::Assignment { value: Ok(Expression::Call(_, arguments)), .. }) =
            (name, &body)
        {
            for (name, value) in
                arguments.iter().filter_map(|(name, value)| Some((name.as_ref()?, value)))
            {
                self.define(
                    name,
                    line.number,
                    Body::Assignment { value: Ok(value.clone()), first_name: None },
                );
            }
        }
        self.define(name, line.number, body);
        Ok(())
    }

    pub(super) fn define(&mut self, name: &str, line: usize, body: Body) {
        let earlier = self.by_name.insert(name.into(), self.definitions.len());
        self.definitions.push(Definition { name: name.into(), line, earlier, body });
    }
}

/// `tokens` follow a `from`.
fn imports(tokens: Tokens) -> Vec<Import> {
    let package = if let [Name(package), ..] = tokens { package } else { "" };
    let imported = tokens.iter().skip_while(|token| **token != Name("import")).skip(1);
    let import = |token: &Token| match token {
        Name(name) => Some(Import { package: package.into(), name: name.to_string() }),
        _ => None,
    };
    imported.filter_map(import).collect()
}

/// Portal's `ping = Container(seq: uint64)` is a class.
fn assignment(line: usize, tokens: Tokens) -> Body {
    let first_name = if let [Name(first), ..] = tokens { Some(first.to_string()) } else { None };
    match parse_tokens(tokens) {
        Ok(Expression::Call(base, fields)) if matches!(tokens, [Name("Container"), ..]) => {
            let member = |(name, ty): (Option<String>, Expression)| Member {
                value: name.as_ref().and(Some(ty)).ok_or_else(|| "expected `name: Type`".into()),
                name: name.unwrap_or_default(),
                line,
                is_field: true,
            };
            Body::Class { bases: Ok(*base), members: fields.into_iter().map(member).collect() }
        }
        value => Body::Assignment { value, first_name },
    }
}

/// The statements at the first line's indentation, each with the lines indented under it.
fn statements<'a, 'b>(
    mut lines: &'a [Line<'b>],
) -> Result<Vec<(&'a Line<'b>, &'a [Line<'b>])>, SyntaxError> {
    let indent = lines.first().map_or(0, |line| line.indent);
    let mut found = Vec::new();
    while let [line, rest @ ..] = lines {
        if line.indent != indent {
            return Err(SyntaxError::new(
                line.number,
                "the indentation does not match the lines above",
            ));
        }
        let block;
        (block, lines) = rest.split_at(rest.iter().take_while(|line| line.indent > indent).count());
        found.push((line, block));
    }
    Ok(found)
}

type Tokens<'a> = &'a [Token<'a>];

/// The tokens before and after the first `symbol` outside brackets.
fn split<'a>(tokens: Tokens<'a>, symbol: &str) -> Option<(Tokens<'a>, Tokens<'a>)> {
    let mut depth = 0;
    let at = tokens.iter().position(|token| {
        match token {
            Symbol("(" | "[" | "{") => depth += 1,
            Symbol(")" | "]" | "}") => depth -= 1,
            _ => {}
        }
        depth == 0 && *token == Symbol(symbol)
    })?;
    Some((&tokens[..at], &tokens[at + 1..]))
}

/// The name, annotation and value of `name: annotation = value`, where either part may be missing.
fn declaration<'a>(
    tokens: Tokens<'a>,
) -> Option<(&'a str, Option<Tokens<'a>>, Option<Tokens<'a>>)> {
    match tokens {
        [Name(name), Symbol("="), value @ ..] => Some((name, None, Some(value))),
        [Name(name), Symbol(":"), rest @ ..] => Some(match split(rest, "=") {
            Some((annotation, value)) => (name, Some(annotation), Some(value)),
            None => (name, Some(rest), None),
        }),
        _ => None,
    }
}

fn class(line: &Line, header: Tokens, block: &[Line]) -> Result<Body, SyntaxError> {
    let (bases, inline) = split(header, ":")
        .ok_or(SyntaxError::new(line.number, "a class's first line ends in `:`"))?;
    let bases = match bases {
        [Symbol("("), ..] => parse_tokens(bases),
        _ => Ok(Expression::Sequence(Vec::new())),
    };
    let mut members = Vec::from_iter(member(line.number, inline));
    for (line, nested) in statements(block)? {
        if let (Some(_), [first, ..]) = (declaration(&line.tokens), nested) {
            return Err(SyntaxError::new(
                first.number,
                "the indentation does not match the lines above",
            ));
        }
        members.extend(member(line.number, &line.tokens));
    }
    Ok(Body::Class { bases, members })
}

fn member(line: usize, tokens: Tokens) -> Option<Member> {
    const SETTINGS: &[&str] = &["LIMIT", "LENGTH", "ACTIVE_FIELDS", "OPTIONS"];
    let (name, is_field, value) = match (declaration(tokens), tokens) {
        (Some((name, _, Some(value))), _) if SETTINGS.contains(&name) => {
            (name, false, parse_tokens(value))
        }
        (Some((_, Some([Name("ClassVar"), ..]), _)), _) => return None,
        (Some((name, Some(annotation), _)), _) => (name, true, parse_tokens(annotation)),
        (Some((name, None, value)), _) => (name, false, parse_tokens(value.unwrap_or_default())),
        (None, [] | [Name("pass" | "def" | "async" | "class"), ..] | [Text | Symbol("@"), ..]) => {
            return None;
        }
        (None, [Symbol("." | "…"), ..]) => {
            (ELISION, true, Err("some of its fields are left out here".into()))
        }
        (None, _) => ("", true, Err("expected `name: Type`".into())),
    };
    Some(Member { name: name.into(), line, is_field, value })
}
