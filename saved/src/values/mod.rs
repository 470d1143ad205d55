//! Values as people save them: bytes, hex, JSON, YAML, snappy, gzip and archives.
//!
//! A file's ending says how it is read. Its contents never do, since hex and JSON are valid SSZ too.

mod api_answers;
mod e2store;
mod forks;
mod format;
mod gzip;
mod json;
mod networks;
mod resemblance;
mod snappy;
mod updates;
pub(crate) mod yaml;

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use forks::{Fork, Forks};
use format::Encoding;
pub use format::InputFormat;
use networks::Network;
use sszdiff_reporter::ReportError;
use sszdiff_schema::{Catalogue, NamedType, text};

/// A mainnet state of seven million validators has fewer.
pub const MAX_INPUT_BYTES: usize = 1 << 30;
/// Of text that is held whole, and is copied as it is decoded.
const MAX_TEXT_BYTES: usize = 320 << 20;
/// In one file. An era has 8,192 blocks and a state.
const MAX_VALUES: usize = 1 << 16;

/// The bytes of a file that holds one value in an encoding that needs no type: see [`SavedFile`].
pub fn read_input(path: &Path) -> Result<Vec<u8>, ReportError> {
    let mut file = SavedFile::open(path, None)?;
    let values: Vec<_> = file.values(None).take(2).collect::<Result<_, _>>()?;
    match <[SavedValue; 1]>::try_from(values) {
        Ok([only]) => Ok(only.bytes),
        Err(_) => Err(failure(path, "it holds several values".into())),
    }
}

/// One value of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SavedValue {
    /// SSZ, which need not be valid.
    pub bytes: Vec<u8>,
    /// What the bytes look like, if that is something else than SSZ, as in `JSON`.
    pub looks_like: Option<&'static str>,
    /// The value's type, where it is of another fork than the type that was asked for.
    #[doc(hidden)]
    pub of_other_fork: Option<NamedType>,
    /// What the user should know of the file. Each continues a sentence that starts with its name.
    #[doc(hidden)]
    pub warnings: Vec<String>,
}

impl From<Vec<u8>> for SavedValue {
    fn from(bytes: Vec<u8>) -> Self {
        let looks_like = resemblance::of(&bytes);
        Self { looks_like, bytes, of_other_fork: None, warnings: Vec::new() }
    }
}

/// A value as one of the readers finds it.
struct Found {
    bytes: Vec<u8>,
    fork: Fork,
    warning: Option<String>,
}

impl Found {
    fn of(fork: Fork, bytes: Vec<u8>) -> Self {
        Self { bytes, fork, warning: None }
    }
}

impl From<Vec<u8>> for Found {
    fn from(bytes: Vec<u8>) -> Self {
        Self::of(Fork::Unstated, bytes)
    }
}

/// A file of one value or more.
pub struct SavedFile {
    path: PathBuf,
    contents: Contents,
}

enum Contents {
    Bytes(Vec<u8>),
    Snappy(Vec<u8>),
    Updates(Vec<u8>),
    Json(json::Document),
    /// Read record by record, since an era may be far larger than one input.
    Archive(Box<dyn Read>),
}

type Values<'a> = Box<dyn Iterator<Item = Result<Found, String>> + 'a>;

impl SavedFile {
    /// `-` is standard input. `format` overrides the ending.
    pub fn open(path: &Path, format: Option<InputFormat>) -> Result<Self, ReportError> {
        let format = format.unwrap_or_else(|| InputFormat::of(path));
        if path == Path::new("-") {
            return Self::read(Path::new("standard input"), std::io::stdin(), format);
        }
        let file = File::open(path).map_err(ReportError::reading(path))?;
        let is_large = file.metadata().is_ok_and(|it| it.len() > MAX_INPUT_BYTES as u64);
        if is_large && !matches!(format.encoding, Encoding::E2store | Encoding::Json) {
            return Err(failure(path, too_large()));
        }
        Self::read(path, BufReader::new(file), format)
    }

    /// As [`open`](Self::open), from any source. Errors call it `name`.
    pub fn read(
        name: &Path,
        source: impl Read + 'static,
        format: InputFormat,
    ) -> Result<Self, ReportError> {
        let contents = Contents::read(Box::new(source), format).map_err(|it| failure(name, it))?;
        Ok(Self { path: name.into(), contents })
    }

    /// Whether the values can only be read as a given type, as those of JSON and YAML.
    pub fn needs_type(&self) -> bool {
        matches!(self.contents, Contents::Json(_))
    }

    /// The fork that a beacon API's answer says its value is of.
    pub fn stated_fork(&self) -> Option<&str> {
        match &self.contents {
            Contents::Json(document) => document.fork(),
            _ => None,
        }
    }

    /// At least one value or error. Of an archive, a block's type picks the blocks, and a state's the
    /// states. Only a file that [needs a type](Self::needs_type) can be asked a second time.
    pub fn values(
        &mut self,
        named: Option<&NamedType>,
    ) -> impl Iterator<Item = Result<SavedValue, ReportError>> + use<'_> {
        self.read_values(named.cloned(), Forks::default())
    }

    /// As [`values`](Self::values), where a value of another fork has that fork's type.
    #[doc(hidden)]
    pub fn values_by_fork<'a>(
        &'a mut self,
        named: Option<&'a NamedType>,
        catalogue: &'a Catalogue,
    ) -> impl Iterator<Item = Result<SavedValue, ReportError>> + use<'a> {
        let forks = named.map(|named| Forks::of(named, catalogue));
        self.read_values(named.cloned(), forks.unwrap_or_default())
    }

    fn read_values<'a>(
        &'a mut self,
        named: Option<NamedType>,
        forks: Forks<'a>,
    ) -> impl Iterator<Item = Result<SavedValue, ReportError>> + use<'a> {
        let is_text = self.needs_type();
        let path = &self.path;
        let values = self.contents.values(path, named.as_ref(), &forks);
        values.enumerate().take(MAX_VALUES + 1).map(move |(index, found)| {
            let found = if index == MAX_VALUES { Err(too_many()) } else { found };
            let Found { bytes, fork, warning } = found.map_err(|cause| failure(path, cause))?;
            let is_other = |own: &NamedType| named.as_ref().is_some_and(|it| it.name != own.name);
            let other = forks.choose(fork, &bytes).filter(|(own, _)| is_other(own));
            let guess = other.filter(|(_, is_guess)| *is_guess).map(|(own, _)| {
                format!("does not settle a value's fork, and {} is the nearest that fits", own.name)
            });
            Ok(SavedValue {
                looks_like: if is_text { None } else { resemblance::of(&bytes) },
                bytes,
                of_other_fork: other.map(|(own, _)| own.clone()),
                warnings: guess.into_iter().chain(warning).collect(),
            })
        })
    }
}

impl Contents {
    fn read(mut source: Box<dyn Read>, format: InputFormat) -> Result<Self, String> {
        if format.is_gzipped {
            source = gzip::unpacked(source)?;
        }
        let as_text = |source, name: &str, read: fn(String) -> Result<Self, String>| {
            let bytes = read_at_most(source, MAX_TEXT_BYTES, "hex or YAML")?;
            let text = text::decode(&bytes).map_err(|error| error.to_string());
            text.and_then(read).map_err(|cause| resemblance::explain(cause, &bytes, name))
        };
        match format.encoding {
            Encoding::Hex => as_text(source, "hex", |text| {
                text::parse_hex(&text).map(Self::Bytes).map_err(|error| error.to_string())
            }),
            Encoding::Json => json::Document::read(source).map(Self::Json),
            Encoding::Yaml => as_text(source, "JSON", |text| {
                json::Document::of_text(yaml::to_json(&text)?).map(Self::Json)
            }),
            Encoding::Snappy => read_all(source).map(Self::Snappy),
            Encoding::Updates => read_all(source).map(Self::Updates),
            Encoding::Ssz => read_all(source).map(Self::Bytes),
            Encoding::E2store => Ok(Self::Archive(source)),
        }
    }

    fn values(&mut self, path: &Path, named: Option<&NamedType>, forks: &Forks) -> Values<'_> {
        let one = |value: Result<Found, String>| -> Values { Box::new(std::iter::once(value)) };
        match (self, named) {
            (Self::Bytes(bytes), _) => one(Ok(std::mem::take(bytes).into())),
            (Self::Snappy(bytes), _) => {
                snappy::values(bytes, |cause| resemblance::explain(cause, bytes, "snappy"))
            }
            (Self::Updates(bytes), _) => updates::values(bytes),
            (Self::Archive(source), _) => {
                Box::new(e2store::Records::new(source, Network::of_era(path), named))
            }
            (Self::Json(_), None) => one(Err("JSON and YAML are read only as a given type".into())),
            (Self::Json(document), Some(named)) => match document.values(&named.ty, forks) {
                Ok(values) => Box::new(values.into_iter().map(Ok)),
                Err(cause) => one(Err(cause)),
            },
        }
    }
}

fn failure(path: &Path, cause: String) -> ReportError {
    ReportError::reading(path)(cause)
}

fn too_large() -> String {
    format!("an input has at most {MAX_INPUT_BYTES} bytes, packed or unpacked")
}

fn too_many() -> String {
    format!("a file has at most {MAX_VALUES} values")
}

fn read_all(source: impl Read) -> Result<Vec<u8>, String> {
    read_at_most(source, MAX_INPUT_BYTES, "an input")
}

fn read_at_most(source: impl Read, limit: usize, what: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() > limit {
        return Err(format!("{what} has at most {limit} bytes, packed or unpacked"));
    }
    // Growing has left up to as much again unused, which counts under a cap on memory.
    bytes.shrink_to_fit();
    Ok(bytes)
}
