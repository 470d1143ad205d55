//! What a manifest may say. Its names go into programs, paths and commands, so each is held to
//! characters that can end no expression and start no option.

use std::collections::BTreeSet;

use sszdiff_schema::{Kind, NamedType, Preset, did_you_mean};

use super::expressions::EVERY_TYPE;
use super::symbols::{PLACEHOLDERS, split_name};
use super::{ClientLanguage, Manifest, Text};
use crate::CodecError;

impl Manifest {
    pub(super) fn check(&self) -> Result<(), CodecError> {
        self.check_word(&self.name, "a codec's name", "_-")?;
        self.check_word(&self.package, "a package", "_-./@~")?;
        if self.version.is_none() && self.checkout.is_none() {
            return Err(self.error(&self.package, "give the package's `version` or a `checkout`"));
        }
        if self.language == ClientLanguage::Java && self.checkout.is_none() {
            return Err(self.error(&self.package, "give the folder of a built Teku as `checkout`"));
        }
        for version in self.version.iter().chain(self.also.values()) {
            self.check_word(version, "a version", "._-+")?;
        }
        for name in self.also.keys() {
            self.check_word(name, "a crate", "_-")?;
        }
        for feature in &self.features {
            self.check_word(feature, "a feature", "_-+./")?;
        }
        for tag in self.tags.values().flatten() {
            self.check_word(tag, "a build tag", "_.")?;
        }
        for name in &self.leave_out {
            self.check_word(name, "a package", "_-./@~")?;
        }
        for name in self.fields.values() {
            self.check_word(name, "a field's name", "_$")?;
        }
        for identifier in self.method_names().chain(&self.preset_variable) {
            self.check_word(identifier, "an identifier", "_")?;
        }
        let symbols = self.types.get_ref().iter().chain(self.presets.values());
        let named = self.names.values().filter(|name| !name.get_ref().is_empty());
        symbols.chain(named).try_for_each(|symbol| self.check_symbol(symbol))?;
        if let Some(pattern) =
            self.types.get_ref().iter().find(|it| !it.get_ref().contains("{name}"))
        {
            return Err(self.error(pattern, "each of `types` has `{name}` in it"));
        }
        if !self.json
            && let Some(name) = self.other_json.first()
        {
            return Err(self.error(name, "`other_json` needs `json = true`"));
        }
        self.check_catalogue_names()?;
        self.check_only()?;
        self.check_keys_of_language()
    }

    fn method_names(&self) -> impl Iterator<Item = &Text> {
        let methods = &self.methods;
        [&methods.unmarshal, &methods.marshal, &methods.root].into_iter().flatten()
    }

    fn check_word(&self, word: &Text, what: &str, others: &str) -> Result<(), CodecError> {
        if is_word(word.get_ref(), others) {
            return Ok(());
        }
        let cause =
            format!("{:?} is not {what}, which has letters, digits and {others}", word.get_ref());
        Err(self.error(word, cause))
    }

    fn check_symbol(&self, symbol: &Text) -> Result<(), CodecError> {
        let others = match self.language {
            ClientLanguage::Go => "_-./",
            ClientLanguage::Java => "_.",
            ClientLanguage::Rust => "_:<>, ",
            ClientLanguage::JavaScript => "_$.:@/-",
        };
        let filled =
            PLACEHOLDERS.iter().fold(symbol.get_ref().clone(), |it, key| it.replace(key, "x"));
        let has_two_modules =
            self.language == ClientLanguage::JavaScript && filled.matches(':').count() > 1;
        if is_word(&filled, others) && !filled.contains("..") && !has_two_modules {
            return Ok(());
        }
        let text = symbol.get_ref();
        let placeholders = PLACEHOLDERS.join(", ");
        let cause = format!(
            "{text:?} is not a type's path, which has letters, digits, {others:?} and {placeholders}"
        );
        Err(self.error(symbol, cause))
    }

    fn check_catalogue_names(&self) -> Result<(), CodecError> {
        if let Some(preset) = self
            .presets
            .keys()
            .chain(self.tags.keys())
            .find(|it| !["mainnet", "minimal"].contains(&&**it.get_ref()))
        {
            return Err(self.error(preset, "the presets are `mainnet` and `minimal`"));
        }
        let needs_preset = |symbol: &&Text| symbol.get_ref().contains("{preset}");
        let generic = self.types.get_ref().iter().chain(self.names.values()).find(needs_preset);
        if let Some(symbol) = generic.or(self.presets.keys().next())
            && !self.presets.contains_key("mainnet")
        {
            return Err(self.error(symbol, "`[presets]` needs a `mainnet`"));
        }
        let of_types = self.expressions.keys().filter(|key| key.get_ref() != EVERY_TYPE);
        let keys = Vec::from_iter(self.names.keys().chain(&self.other_json).chain(of_types));
        // Evaluating the catalogue takes time.
        let has_types = self.catalogue.is_some() || !self.schema_files.is_empty();
        if !has_types && keys.is_empty() && self.fields.is_empty() {
            return Ok(());
        }
        let wanted = self.wanted_types(&self.catalogue(Preset::mainnet())?)?;
        let names = wanted.iter().flat_map(|it| [&*it.name, split_name(&it.name).1]);
        self.check_among(keys, &names.collect::<Vec<_>>())?;
        if self.fields.is_empty() {
            return Ok(());
        }
        let fields = fields_within(&wanted);
        self.check_among(self.fields.keys(), &Vec::from_iter(fields.iter().map(String::as_str)))
    }

    fn check_among<'a>(
        &self,
        keys: impl IntoIterator<Item = &'a Text>,
        names: &[&str],
    ) -> Result<(), CodecError> {
        let Some(key) = keys.into_iter().find(|key| !names.contains(&&**key.get_ref())) else {
            return Ok(());
        };
        let name = key.get_ref();
        let hint = did_you_mean(name, names.iter().copied());
        Err(self.error(key, format!("the catalogue has no {name:?}{hint}")))
    }

    fn check_keys_of_language(&self) -> Result<(), CodecError> {
        use ClientLanguage::{Go, Java, JavaScript, Rust};
        let keys = [
            ("features", self.features.first(), &[Rust][..]),
            ("also", self.also.keys().next(), &[Rust]),
            ("tags", self.tags.keys().next(), &[Go]),
            ("class_path", self.class_path.first(), &[Java]),
            ("expressions", self.expressions.keys().next(), &[Go, JavaScript, Rust]),
            ("leave_out", self.leave_out.first(), &[Go, JavaScript, Rust]),
            ("methods", self.method_names().next(), &[Go]),
            ("preset_variable", self.preset_variable.as_ref(), &[JavaScript]),
            ("presets", self.presets.keys().next(), &[Go, Rust]),
            ("calls", self.calls.as_ref(), &[Go, Java, JavaScript]),
        ];
        for (key, value, languages) in keys {
            if let Some(value) = value
                && !languages.contains(&self.language)
            {
                return Err(
                    self.error(value, format!("`{key}` has no meaning in {:?}", self.language))
                );
            }
        }
        let styles = match self.language {
            Go => &["methods", "dynamic-ssz", "ztyp", "ztyp-views"][..],
            Java => &["definitions", "library"],
            JavaScript | Rust => &["values", "views"],
        };
        let calls = self.calls.as_ref();
        if let Some(calls) = calls.filter(|calls| !styles.contains(&&**calls.get_ref())) {
            return Err(self.error(calls, format!("`calls` is one of {}", styles.join(", "))));
        }
        let is_ztyp = calls.is_some_and(|calls| calls.get_ref().starts_with("ztyp"));
        match self.presets.keys().next() {
            Some(preset) if self.language == Go && !is_ztyp => {
                Err(self.error(preset, "in Go, only ztyp's calls take `presets`"))
            }
            _ => Ok(()),
        }
    }
}

/// Each field of each container in these types, with its container's prefix and without.
fn fields_within(types: &[NamedType]) -> BTreeSet<String> {
    let mut keys = BTreeSet::new();
    for part in types.iter().flat_map(|named| named.ty.with_parts()) {
        let Kind::Container(container) = part.kind() else { continue };
        for holder in [&container.name, split_name(&container.name).1] {
            keys.extend(container.fields.iter().map(|field| format!("{holder}.{}", field.name)));
        }
    }
    keys
}

fn is_word(text: &str, others: &str) -> bool {
    (1..=300).contains(&text.len())
        && !text.starts_with(['-', '.', '/'])
        && text.chars().all(|c| c.is_ascii_alphanumeric() || others.contains(c))
}
