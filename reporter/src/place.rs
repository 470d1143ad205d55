//! Where and how one hit of a fault showed. A known entry's scope is compared with this.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::known::with_bounds_only;

/// What the judge found out about a wrong answer, beyond its signature.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The names of the type that the input was of, and of each part down to the one that fails.
    pub types: Vec<String>,
    /// The way to the failing part from each container that holds it, outermost first.
    pub fields: Vec<FieldPath>,
    /// Each field of one container that the fault needs, where it needs several.
    #[doc(hidden)]
    pub together: Vec<FieldPath>,
    /// Whether the innermost field is itself at fault, rather than any value of its type.
    pub blames_field: bool,
    /// The path of the failing part in the finding's own input. Empty for the whole input.
    pub path: String,
    /// The failing part's type without names, as in `Container[Uint64, List[Boolean, 4]]`.
    pub shape: String,
    /// What the library said when it refused or failed, or how a client's definition differs.
    pub message: Option<String>,
    /// What else holds: the rule that the input breaks, and the names of any [`Sign`](crate::Sign)s.
    pub signs: Vec<String>,
    /// The steps that a sequence of edits needs to go wrong, each with its way, as in `slice-from 17`.
    /// The one that is blamed comes first. Then come their calls, as in `pop by list.pop()`, if the codec names them.
    pub steps: Vec<String>,
    /// The preset that a client is set to. A library has none: it sees only the type's shape.
    pub preset: Option<String>,
    /// The codecs of the libraries that a client's types are sure to be built on.
    #[doc(hidden)]
    pub built_on: &'static [&'static str],
    /// The codecs of further libraries that they may be built on.
    #[doc(hidden)]
    pub may_be_built_on: &'static [&'static str],
    /// Only the hit that an issue is written from has this.
    #[doc(hidden)]
    pub declared_at: Option<Declaration>,
    /// A pattern for `message` in which only the numbers of a limit or a width are left.
    pub(crate) bound: Option<String>,
}

impl Place {
    /// Notes the limit or the width that the message states, if it states one. `measures` are the
    /// numbers of the input that it may quote too, such as a list's length.
    #[doc(hidden)]
    pub fn note_bound(&mut self, measures: &[u64]) {
        self.bound = self.message.as_deref().and_then(|it| with_bounds_only(it, measures));
    }
}

/// Where a client declares the field or the type at fault.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Declaration {
    /// From the top of the client's repository.
    pub file: String,
    /// Counting from 1.
    pub line: usize,
}

impl fmt::Display for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// A field, or something within one, of a named container.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldPath {
    /// The container's name, with its catalogue prefix.
    pub container: String,
    /// As in `body.attestations[].data`: every element of a sequence is `[]`.
    pub path: String,
}

impl FieldPath {
    /// The part at `path` of the container of this name.
    pub fn new(container: &str, path: &str) -> Self {
        Self { container: container.into(), path: path.into() }
    }

    /// Forks repeat most containers, and one fault in a repeated definition is one issue.
    pub(crate) fn without_fork(&self) -> String {
        format!("{}.{}", self.container.rsplit('.').next().unwrap_or_default(), self.path)
    }
}

impl fmt::Display for FieldPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.container, self.path)
    }
}
