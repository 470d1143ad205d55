//! The endings of files, and what each means.

use std::path::Path;
use std::str::FromStr;

use sszdiff_schema::did_you_mean;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Ssz,
    Hex,
    Json,
    Yaml,
    /// Raw, framed, or framed within a req/resp message.
    Snappy,
    E2store,
    /// The beacon API's light client updates.
    Updates,
}

const ENDINGS: [(Encoding, &[&str]); 7] = [
    (Encoding::Ssz, &["ssz"]),
    (Encoding::Hex, &["hex", "txt"]),
    (Encoding::Json, &["json"]),
    (Encoding::Yaml, &["yaml", "yml"]),
    (Encoding::Snappy, &["snappy", "ssz_snappy", "sz"]),
    (Encoding::E2store, &["e2store", "e2s", "era"]),
    (Encoding::Updates, &["updates"]),
];
const GZIP_ENDINGS: [&str; 2] = ["gz", "gzip"];

/// How a file is read. It is written as a file's ending, such as `hex` or `json.gz`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputFormat {
    pub(super) encoding: Encoding,
    pub(super) is_gzipped: bool,
}

impl InputFormat {
    /// An ending that means nothing else is SSZ.
    pub(super) fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let (_, endings) = name.split_once('.').unwrap_or_default();
        let (ending, is_gzipped) = without_gzip(endings);
        Self { encoding: encoding_of(ending).unwrap_or(Encoding::Ssz), is_gzipped }
    }
}

impl FromStr for InputFormat {
    type Err = String;

    fn from_str(endings: &str) -> Result<Self, String> {
        let endings = endings.to_lowercase();
        let (ending, is_gzipped) = without_gzip(&endings);
        let encoding = encoding_of(if ending.is_empty() && is_gzipped { "ssz" } else { ending });
        encoding.map(|encoding| Self { encoding, is_gzipped }).ok_or_else(|| {
            let names = ENDINGS.map(|(_, endings)| endings[0]);
            let hint = did_you_mean(ending, names);
            format!("expected one of {}, with or without `.gz`{hint}", names.join(", "))
        })
    }
}

/// The last ending apart from gzip's, and whether that follows.
fn without_gzip(endings: &str) -> (&str, bool) {
    let mut endings = endings.rsplit('.').peekable();
    let is_gzipped = endings.next_if(|last| GZIP_ENDINGS.contains(last)).is_some();
    (endings.next().unwrap_or_default(), is_gzipped)
}

fn encoding_of(ending: &str) -> Option<Encoding> {
    ENDINGS.iter().find(|(_, endings)| endings.contains(&ending)).map(|(encoding, _)| *encoding)
}
