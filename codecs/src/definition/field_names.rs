//! A manifest's `[fields]`: a client's own names for some of the spec's fields.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::client::split_name;

/// By `Container.field`, or by `fork.Container.field`.
#[derive(Clone, Debug, Default)]
pub(crate) struct FieldNames(pub BTreeMap<String, String>);

impl FieldNames {
    /// `container` has its prefix.
    pub fn own_name(&self, container: &str, field: &str) -> Option<&str> {
        let mut holders = [container, split_name(container).1].into_iter();
        holders.find_map(|holder| self.0.get(&format!("{holder}.{field}"))).map(String::as_str)
    }

    /// Gives each renamed field of a `TYPE` tree its `own_name`.
    pub fn enter_in(&self, tree: &mut Value) {
        if self.0.is_empty() {
            return;
        }
        if let Some(element) = tree.get_mut("element") {
            self.enter_in(element);
        }
        let container = tree["name"].as_str().unwrap_or_default().to_string();
        for field in tree.get_mut("fields").and_then(Value::as_array_mut).into_iter().flatten() {
            if let Some(own) = self.own_name(&container, field["name"].as_str().unwrap_or_default())
            {
                field["own_name"] = own.into();
            }
            self.enter_in(&mut field["type"]);
        }
    }
}
