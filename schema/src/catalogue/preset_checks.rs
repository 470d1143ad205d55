//! Whether the user's preset does what it seems to.

use std::collections::HashSet;

use super::Catalogue;
use super::scope::Scope;
use crate::SchemaError;
use crate::notation::Value;
use crate::preset::PRESET_BASE;

impl Catalogue {
    pub(super) fn check_preset(&self) -> Result<(), SchemaError> {
        if !self.preset.files.is_empty() {
            self.all()?;
            let used = self.used_constants();
            self.refuse_unread_keys(&used)?;
            self.refuse_misspelt_constants(&used)?;
        }
        self.note_differing_constants();
        Ok(())
    }

    /// Refuses a preset's file that changes no type, since it is the wrong file. Call this after
    /// resolving any expression that may use its constants.
    pub fn refuse_idle_preset(&self) -> Result<(), SchemaError> {
        let used = self.used_constants();
        match self.preset.files.iter().find(|file| !file.keys.iter().any(|key| used.contains(key)))
        {
            Some(file) => Err(SchemaError::new(format!(
                "{} sets no constant that a type uses, and no {PRESET_BASE}",
                file.name
            ))),
            None => Ok(()),
        }
    }

    fn used_constants(&self) -> HashSet<String> {
        let evaluated = self.evaluated.borrow();
        let evaluated = evaluated.keys().map(|(_, name)| name);
        evaluated.chain(self.preset.base.keys()).cloned().chain([PRESET_BASE.into()]).collect()
    }

    /// A known key that is nested, or in another case, would be ignored.
    fn refuse_unread_keys(&self, used: &HashSet<String>) -> Result<(), SchemaError> {
        for (key, constant) in &self.preset.unread {
            let known = key.to_uppercase();
            if used.contains(&known) && !self.preset.overrides.contains_key(&known) {
                let message = match *key == known {
                    true => {
                        format!("`{key}` is read only at the top level, or in a top-level `data`")
                    }
                    false => format!("`{key}` is not read; did you mean `{known}`?"),
                };
                return Err(SchemaError::at(&constant.file, constant.line, message));
            }
        }
        Ok(())
    }

    /// Official presets hold many constants that size nothing, so only a near miss is an error.
    fn refuse_misspelt_constants(&self, used: &HashSet<String>) -> Result<(), SchemaError> {
        let overrides = &self.preset.overrides;
        let unset = self.preset.base.keys().filter(|known| !overrides.contains_key(*known));
        let unset: Vec<&str> = unset.map(String::as_str).chain([PRESET_BASE]).collect();
        for (name, constant) in overrides.iter().filter(|(name, _)| !used.contains(*name)) {
            if let Some(known) = unset.iter().find(|known| is_one_slip_from(name, known)) {
                let message = format!("no type uses `{name}`; did you mean `{known}`?");
                return Err(SchemaError::at(&constant.file, constant.line, message));
            }
        }
        Ok(())
    }

    /// Says which holds, where the user's preset and the user's schema disagree.
    fn note_differing_constants(&self) {
        let scope = Scope::outermost(self);
        for source in self.user_sources().map(|index| &self.sources[index]) {
            for definition in source.module().latest_definitions() {
                let name = &definition.name;
                let Some(constant) = self.preset.chosen(name) else { continue };
                let own = scope.value_of_definition(source, definition, 0);
                let chosen = scope.value_of_constant(name, constant, 0);
                let (Ok(Value::Integer(own)), Ok(Value::Integer(chosen))) = (own, chosen) else {
                    continue;
                };
                if own == chosen {
                    continue;
                }
                let place = format!("{}:{}", source.file, definition.line);
                self.note(match scope.value(name, 0) {
                    Some(Ok(Value::Integer(used))) if used == own => format!(
                        "{place}: {name} stays {own}, not {chosen}: only a preset's file outranks an assignment"
                    ),
                    _ => format!("{place}: {name} is {chosen}, as the preset says, and not {own}"),
                });
            }
        }
    }
}

/// One slip leaves the first or the last letters as they were. Few names pass that test, and edit
/// distance is too slow for every key of a large file.
fn is_one_slip_from(name: &str, known: &str) -> bool {
    const KEPT: usize = 3;
    let name_bytes = name.as_bytes();
    let known_bytes = known.as_bytes();
    name.len().abs_diff(known.len()) <= 1
        && (name_bytes.first_chunk::<KEPT>() == known_bytes.first_chunk()
            || name_bytes.last_chunk::<KEPT>() == known_bytes.last_chunk())
        && strsim::osa_distance(name, known) <= 1
}
