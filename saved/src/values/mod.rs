//! Values as people save them: bytes, hex, JSON, YAML, snappy, gzip and archives.
//!
//! A file's ending says how it is read. Its contents never do, since hex and JSON are valid SSZ too.

mod e2store;
mod format;
mod json;
mod resemblance;
mod snappy;
pub(crate) mod yaml;

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use format::Encoding;
pub use format::InputFormat;
use sszdiff_reporter::ReportError;
use sszdiff_schema::{NamedType, text};

/// A mainnet state of a million validators has about half as many.
pub const MAX_INPUT_BYTES: usize = 320 << 20;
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
}

impl From<Vec<u8>> for SavedValue {
    fn from(bytes: Vec<u8>) -> Self {
        Self { looks_like: resemblance::of(&bytes), bytes }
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
    Json(json::Document),
    /// Read record by record, since an era may be far larger than one input.
    Archive(Box<dyn Read>),
}

type Values<'a> = Box<dyn Iterator<Item = Result<Vec<u8>, String>> + 'a>;

impl SavedFile {
    /// `-` is standard input. `format` overrides the ending.
    pub fn open(path: &Path, format: Option<InputFormat>) -> Result<Self, ReportError> {
        let format = format.unwrap_or_else(|| InputFormat::of(path));
        if path == Path::new("-") {
            return Self::read(Path::new("standard input"), std::io::stdin(), format);
        }
        let file = File::open(path).map_err(ReportError::reading(path))?;
        let is_large = file.metadata().is_ok_and(|it| it.len() > MAX_INPUT_BYTES as u64);
        if is_large && format.encoding != Encoding::E2store {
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
        let one = |value: Result<Vec<u8>, String>| -> Values { Box::new(std::iter::once(value)) };
        let is_text = self.needs_type();
        let values: Values = match (&mut self.contents, named) {
            (Contents::Bytes(bytes), _) => one(Ok(std::mem::take(bytes))),
            (Contents::Snappy(bytes), _) => {
                snappy::values(bytes, |cause| resemblance::explain(cause, bytes, "snappy"))
            }
            (Contents::Archive(source), _) => Box::new(e2store::Records::new(source, named)),
            (Contents::Json(_), None) => {
                one(Err("JSON and YAML are read only as a given type".into()))
            }
            (Contents::Json(document), Some(named)) => match document.values(&named.ty) {
                Ok(values) => Box::new(values.into_iter().map(Ok)),
                Err(cause) => one(Err(cause)),
            },
        };
        let path = &self.path;
        values.enumerate().take(MAX_VALUES + 1).map(move |(index, value)| match value {
            _ if index == MAX_VALUES => {
                Err(failure(path, format!("a file has at most {MAX_VALUES} values")))
            }
            Ok(bytes) if is_text => Ok(SavedValue { bytes, looks_like: None }),
            Ok(bytes) => Ok(bytes.into()),
            Err(cause) => Err(failure(path, cause)),
        })
    }
}

impl Contents {
    fn read(mut source: Box<dyn Read>, format: InputFormat) -> Result<Self, String> {
        if format.is_gzipped {
            let packed = read_all(source)?;
            let unpacked =
                read_all(flate2::bufread::MultiGzDecoder::new(&packed[..])).map_err(|cause| {
                    resemblance::explain(format!("as gzip: {cause}"), &packed, "gzip")
                })?;
            source = Box::new(Cursor::new(unpacked));
        }
        if format.encoding == Encoding::E2store {
            return Ok(Self::Archive(source));
        }
        let bytes = read_all(source)?;
        let as_text = |name: &str, read: fn(String) -> Result<Self, String>| {
            let text = text::decode(&bytes).map_err(|error| error.to_string());
            text.and_then(read).map_err(|cause| resemblance::explain(cause, &bytes, name))
        };
        match format.encoding {
            Encoding::Hex => as_text("hex", |text| {
                text::parse_hex(&text).map(Self::Bytes).map_err(|error| error.to_string())
            }),
            Encoding::Json => as_text("JSON", |text| json::Document::new(text).map(Self::Json)),
            Encoding::Yaml => {
                as_text("JSON", |text| json::Document::new(yaml::to_json(&text)?).map(Self::Json))
            }
            Encoding::Snappy => Ok(Self::Snappy(bytes)),
            Encoding::Ssz | Encoding::E2store => Ok(Self::Bytes(bytes)),
        }
    }
}

fn failure(path: &Path, cause: String) -> ReportError {
    ReportError::reading(path)(cause)
}

fn too_large() -> String {
    format!("an input has at most {MAX_INPUT_BYTES} bytes, packed or unpacked")
}

fn read_all(source: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let mut source = source.take(MAX_INPUT_BYTES as u64 + 1);
    source.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() > MAX_INPUT_BYTES { Err(too_large()) } else { Ok(bytes) }
}
