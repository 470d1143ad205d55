//! A draft as the text of a manifest.

use std::collections::BTreeMap;
use std::fmt::Write;

use toml::{Table, Value};

use super::Draft;
use crate::client::in_words;

const WIDTH: usize = 110;
/// A child's reason for a type that is at none of its paths. It raises no doubt, and has many types.
const NO_DEFINITION: &str = "the client has no definition of this type";

/// Comment lines. The text comes from the client's names, and must not end the comment.
fn comment(text: &str) -> String {
    let mut lines = vec![String::from("#")];
    for word in
        text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|it| !it.is_empty())
    {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("#   {word}")),
        }
    }
    lines.join("\n") + "\n"
}

fn line(key: &str, value: impl Into<Value>) -> String {
    Table::from_iter([(key.into(), value.into())]).to_string()
}

fn table(name: &str, about: &str, lines: &BTreeMap<String, String>) -> String {
    let lines: String = lines.iter().map(|(key, value)| line(key, &**value)).collect();
    format!("\n{}[{name}]\n{lines}", comment(about))
}

impl Draft {
    /// The manifest for the user, who decides whether to leave out what cannot be had.
    pub fn text(&self) -> String {
        self.text_with(|leave_out| format!("# {leave_out}"))
    }

    /// The same, as it builds on this machine.
    pub(crate) fn text_for_here(&self) -> String {
        self.text_with(|leave_out| leave_out)
    }

    fn text_with(&self, leave_out: fn(String) -> String) -> String {
        let mut text = comment(
            "Where the client has its SSZ types. `sszdiff init` wrote this file, and a comment marks each doubt.",
        );
        text.extend(self.head.iter().map(|(key, value)| line(key, value.clone())));
        let patterns: String =
            self.patterns.iter().map(|it| format!("    {},\n", Value::from(&**it))).collect();
        let _ = writeln!(text, "types = [\n{patterns}]");
        let (tables, keys): (Table, Table) =
            self.settings.clone().into_iter().partition(|(_, it)| it.is_table());
        text += &keys.to_string();
        if !self.unavailable.is_empty() {
            text += "\n";
            text.extend(
                self.unavailable
                    .iter()
                    .map(|(_, why)| comment(&format!("Not built as it ships: {why}."))),
            );
            text += &comment(
                "To test the client all the same, remove the # from the next line. Every run then says so.",
            );
            let names: Vec<_> = self.unavailable.iter().map(|(name, _)| &**name).collect();
            text += &leave_out(line("leave_out", names));
        }
        if !self.doubts.is_empty() {
            text += "\n";
            text.extend(self.doubts.iter().map(|doubt| comment(doubt)));
        }
        if !tables.is_empty() {
            let _ = write!(text, "\n{tables}");
        }
        if !self.fields.is_empty() {
            text += &table(
                "fields",
                "The client's names for these fields. Check each: a wrong pair hides two swapped fields.",
                &self.fields,
            );
        }
        if !self.only.is_empty() {
            text += &table(
                "only",
                "The client refuses other bytes than BLS points here. Delete a line if that is a fault.",
                &self.only,
            );
        }
        text += &table(
            "names",
            "The types that `types` does not lead to. \"\" says that the client has none.",
            &self.names,
        );
        for (name, path) in &self.suggestions {
            text += &comment(&format!("Not matched, though this type has the fields of {name}:"));
            text += &format!("# {}", line(name, path.replace(char::is_control, "")));
        }
        for (reason, names) in self.unmatched.iter().filter(|(reason, _)| *reason != NO_DEFINITION)
        {
            text += &comment(&format!("Not matched, as {reason}: {}.", in_words(names)));
        }
        if let Some(name) = self.unmatched.values().flatten().next() {
            text += &format!(
                "# If the client has a type that is not matched, give its path:\n# {}",
                line(name, "PATH")
            );
        }
        text
    }
}
