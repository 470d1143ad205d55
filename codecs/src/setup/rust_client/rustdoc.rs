//! The items of a client's crates, from rustdoc's JSON. Macros make many of a client's types, so no
//! reading of the source would find them all.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::ops::RangeInclusive;
use std::os::unix::fs::PermissionsExt;
use std::rc::Rc;

use serde_json::Value;

use super::package::{Package, compiled};
use crate::CodecError;
use crate::setup::tools::cannot_write;

/// The format is unstable. By its changelog, these versions differ in nothing that is read here.
const KNOWN_FORMATS: RangeInclusive<u64> = 41..=61;
/// A number such as typenum's `U1099511627776` nests deeper than serde_json reads, and is not needed.
const MAX_DEPTH: i32 = 64;
/// Only rustdoc is let use unstable flags, since the variable also changes how crates are built.
const WRAPPER: &str = "#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc \"$@\"\n";
const FLAGS: &str = "-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";

/// The crates of one build. Each is documented when it is first needed.
pub(crate) struct Crates<'a> {
    package: &'a Package<'a>,
    documents: RefCell<HashMap<String, Option<Rc<Value>>>>,
}

/// An item as one crate's document refers to it. It may be another crate's.
#[derive(Clone)]
pub(crate) struct Item {
    document: Rc<Value>,
    id: String,
}

impl Item {
    pub fn json(&self) -> &Value {
        &self.document["index"][&self.id]
    }

    /// What it is: `inner("struct")` is null for all but a struct.
    pub fn inner(&self, kind: &str) -> &Value {
        &self.json()["inner"][kind]
    }

    pub fn name(&self) -> &str {
        self.json()["name"].as_str().unwrap_or_default()
    }

    pub fn is_public(&self) -> bool {
        self.json()["visibility"] == "public"
    }

    pub fn is_foreign(&self) -> bool {
        self.json()["crate_id"] != 0
    }

    /// Where it is defined, starting with its crate. Modules on the way may be private.
    pub fn home(&self) -> Vec<&str> {
        let path = self.document["paths"][&self.id]["path"].as_array();
        path.into_iter().flatten().filter_map(Value::as_str).collect()
    }

    pub fn with_id(&self, id: &Value) -> Self {
        Self { document: self.document.clone(), id: id.to_string() }
    }

    pub fn with_ids(&self, ids: &Value) -> Vec<Self> {
        ids.as_array().into_iter().flatten().map(|id| self.with_id(id)).collect()
    }

    /// The `impl` blocks of a struct or an enum, without those that hold for every type.
    pub fn implementations(&self) -> Vec<Self> {
        let all = ["struct", "enum"].map(|kind| self.with_ids(&self.inner(kind)["impls"])).concat();
        all.into_iter().filter(|it| it.inner("impl")["blanket_impl"].is_null()).collect()
    }

    /// Types and modules share a namespace. A function or a macro may have the same name.
    fn is_type_or_module(&self) -> bool {
        let kinds = ["struct", "enum", "type_alias", "module"];
        let summary = &self.document["paths"][&self.id]["kind"];
        kinds.iter().any(|kind| !self.inner(kind).is_null() || summary == kind)
    }

    /// A module's public types and modules by name, and the modules whose items it all exports.
    pub fn exports(&self) -> (Vec<(String, Self)>, Vec<Self>) {
        let (mut named, mut globs) = (Vec::new(), Vec::new());
        for item in
            self.with_ids(&self.inner("module")["items"]).into_iter().filter(Self::is_public)
        {
            let import = item.inner("use");
            match import["name"].as_str() {
                None => named.push((item.name().into(), item.clone())),
                Some(_) if import["is_glob"] == true => globs.push(item.with_id(&import["id"])),
                Some(name) => named.push((name.into(), item.with_id(&import["id"]))),
            }
        }
        named.retain(|(_, item)| item.is_type_or_module());
        (named, globs)
    }

    /// Every struct of its crate, whether or not that is exported.
    pub fn all_structs(&self) -> Vec<Self> {
        let ids = self.document["index"].as_object().into_iter().flatten();
        let structs = ids.filter(|(_, it)| it["crate_id"] == 0 && !it["inner"]["struct"].is_null());
        structs.map(|(_, it)| self.with_id(&it["id"])).collect()
    }
}

/// The text with `null` for each value below [`MAX_DEPTH`].
fn without_deep_values(json: &str) -> String {
    let (mut kept, mut kept_from) = (String::new(), 0);
    let (mut depth, mut is_in_string, mut is_escaped) = (0, false, false);
    for (at, byte) in json.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => is_in_string = !is_in_string,
            b'{' | b'[' if !is_in_string => {
                if depth == MAX_DEPTH {
                    kept += &json[kept_from..at];
                    kept += "null";
                }
                depth += 1;
            }
            b'}' | b']' if !is_in_string => {
                depth -= 1;
                if depth == MAX_DEPTH {
                    kept_from = at + 1;
                }
            }
            _ => {}
        }
    }
    kept + &json[kept_from..]
}

fn parse(text: &str) -> Result<Value, CodecError> {
    let document: Value = without_deep_values(text)
        .parse()
        .map_err(|error| CodecError(format!("cannot read rustdoc's JSON: {error}")))?;
    let format = &document["format_version"];
    if !format.as_u64().is_some_and(|it| KNOWN_FORMATS.contains(&it)) {
        let (first, last) = KNOWN_FORMATS.into_inner();
        return Err(CodecError(format!(
            "this Rust's rustdoc writes JSON of format {format}, and sszdiff reads {first} to {last}; upgrade sszdiff, or use an earlier Rust"
        )));
    }
    Ok(document)
}

impl<'a> Crates<'a> {
    pub fn new(package: &'a Package) -> Self {
        Self { package, documents: RefCell::default() }
    }

    /// The top module of a crate, if the build has one of that name.
    pub fn root(&self, name: &str) -> Result<Option<Item>, CodecError> {
        if !self.documents.borrow().contains_key(name) {
            let document =
                self.package.library(name).map(|it| self.document(name, it)).transpose()?;
            self.documents.borrow_mut().insert(name.into(), document.map(Rc::new));
        }
        let document = self.documents.borrow()[name].clone();
        Ok(document.map(|document| Item { id: document["root"].to_string(), document }))
    }

    fn document(&self, name: &str, package: &Value) -> Result<Value, CodecError> {
        let wrapper = self.package.work.join("rustdoc.sh");
        self.package.write("rustdoc.sh", WRAPPER)?;
        fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755))
            .map_err(cannot_write(&wrapper))?;
        let mut command = self.package.command("rustdoc");
        command.env("RUSTDOC", wrapper).args(["--release", "--lib", "--package"]);
        command.arg(package["id"].as_str().unwrap_or_default()).arg("--").args(FLAGS.split(' '));
        compiled(&mut command)?;
        let file = self.package.output(&format!("doc/{name}.json"))?;
        parse(
            &fs::read_to_string(&file)
                .map_err(|it| CodecError(format!("cannot read {}: {it}", file.display())))?,
        )
    }

    /// The item in the document of its own crate.
    pub fn defined(&self, item: &Item) -> Result<Option<Item>, CodecError> {
        if !item.is_foreign() {
            return Ok(Some(item.clone()));
        }
        let home = item.home();
        let Some(root) = self.root(home.first().unwrap_or(&""))? else { return Ok(None) };
        let kind = &item.document["paths"][&item.id]["kind"];
        let mut summaries = root.document["paths"].as_object().into_iter().flatten();
        let path = Value::from(home);
        let found = summaries
            .find(|(_, it)| it["crate_id"] == 0 && it["kind"] == *kind && it["path"] == path);
        Ok(found.map(|(id, _)| Item { id: id.clone(), ..root.clone() }))
    }

    /// The type that another crate gets by a path such as `types::BeaconBlockDeneb`.
    pub fn find(&self, path: &str) -> Result<Option<Item>, CodecError> {
        let mut names = path.split("::").map(str::trim);
        let mut found = self.root(names.next().unwrap_or_default())?;
        for name in names {
            let Some(module) = found else { break };
            found = self.export_of(module, name)?;
        }
        Ok(found.filter(|item| item.inner("module").is_null()))
    }

    fn export_of(&self, module: Item, name: &str) -> Result<Option<Item>, CodecError> {
        let mut pending = vec![module];
        // Modules may export each other's items.
        let mut seen = HashSet::new();
        while let Some(module) = pending.pop() {
            if !seen.insert(module.home().join("::")) {
                continue;
            }
            let Some(module) = self.defined(&module)? else { continue };
            let (named, globs) = module.exports();
            if let Some((_, item)) = named.iter().find(|(own, _)| own == name) {
                return self.defined(item);
            }
            // Another crate's modules come last, since each costs a run of rustdoc.
            pending.extend(globs);
            pending.sort_by_key(|module| !module.is_foreign());
        }
        Ok(None)
    }
}

#[test]
fn an_unknown_format_is_refused() {
    assert!(parse(r#"{"format_version": 57}"#).is_ok());
    let error = parse(r#"{"format_version": 900}"#).unwrap_err().0;
    assert!(error.contains("format 900") && error.contains("upgrade sszdiff"), "{error}");
}

#[test]
fn a_deeply_nested_type_is_passed_over() {
    let deep = format!(r#"{}"]\""{}"#, "[".repeat(500), "]".repeat(500));
    let document = parse(&format!(r#"{{"a": {deep}, "format_version": 57, "b": "[{{"}}"#)).unwrap();
    assert_eq!(document["b"], "[{");
}
