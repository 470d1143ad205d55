use sszdiff_reference::generalized_index;
use sszdiff_reporter::KnownList;
use sszdiff_schema::{Catalogue, Preset, text};

/// Reads `data` as each kind of text that users hand us. None may panic, and a type that is
/// accepted must survive being written out and read again, as an issue folder needs.
pub fn parse_every_way(data: &[u8]) {
    let Ok(text) = text::decode(data) else { return };
    let _ = text::parse_hex(&text);
    let _ = Preset::from_yaml("preset.yaml", &text)
        .and_then(|preset| Catalogue::new(preset).resolve("altair.SyncAggregate"));
    let known = KnownList::parse("known.toml", &text).unwrap_or_default();
    known
        .entries()
        .iter()
        .flat_map(|entry| &entry.example)
        .for_each(|example| drop(example.input()));
    for file in ["schema.py", "schema.md"] {
        let mut catalogue = Catalogue::new(Preset::mainnet());
        let types = match catalogue.add_schema(file, &text) {
            Ok(()) => catalogue.user_types().expect("a schema that loads can be listed"),
            Err(_) => Vec::from_iter(catalogue.resolve(text.lines().next().unwrap_or_default())),
        };
        for named in types.iter().take(8) {
            let again = Catalogue::subject_of("schema.py", &named.ty.to_schema())
                .expect("a written type can be read");
            assert_eq!(again.structure(), named.ty.structure());
            let _ = generalized_index(&named.ty, text.rsplit('#').next().unwrap_or_default());
        }
    }
}
