//! HTML and XML in which text stays text.

use std::fmt::{self, Display};

/// A finished piece of a document. [`markup!`] and [`text`] make one.
#[derive(Default)]
pub(super) struct Markup(String);

/// What can fill a gap of [`markup!`].
pub(super) trait Content {
    fn escaped(&self) -> String;
}

impl Content for Markup {
    fn escaped(&self) -> String {
        self.0.clone()
    }
}

/// `None` adds nothing.
impl Content for Option<Markup> {
    fn escaped(&self) -> String {
        self.as_ref().map(Content::escaped).unwrap_or_default()
    }
}

/// Any text, made safe between tags and within a quoted attribute.
pub(super) fn text(value: impl Display) -> Markup {
    let mut escaped = String::new();
    for character in value.to_string().chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#x27;",
            other => escaped.push(other),
        }
    }
    Markup(escaped)
}

macro_rules! text_content {
    ($($ty:ty),*) => {$(
        impl Content for $ty {
            fn escaped(&self) -> String {
                text(self).0
            }
        }
    )*};
}
text_content!(str, String, u64, usize);

/// Like `format!`, with each `{}` filled by escaped text or by other markup. Going through `concat!`
/// keeps the template from naming a variable, which would not be escaped.
macro_rules! markup {
    ($template:literal $(, $content:expr)* $(,)?) => {{
        #[allow(unused_imports, reason = "a template may have no gap")]
        use $crate::render::markup::Content;
        $crate::render::markup::Markup::trusted(format!(concat!($template) $(, $content.escaped())*))
    }};
}
pub(super) use markup;

impl Markup {
    /// For the project's own text.
    pub fn trusted(source: String) -> Self {
        Self(source)
    }
}

impl FromIterator<Markup> for Markup {
    fn from_iter<I: IntoIterator<Item = Markup>>(pieces: I) -> Self {
        Self(pieces.into_iter().map(|piece| piece.0).collect())
    }
}

impl Display for Markup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
