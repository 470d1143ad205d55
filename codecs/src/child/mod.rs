//! A codec in another process, or behind a C interface, that speaks the protocol.

mod address_space;
mod archive;
mod binding;
mod link;
mod process;
mod remembered;
mod session;
mod verify;
mod watch;

use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use archive::ArchiveLink;
pub use archive::Exchange;
use link::{Failure, Link};
use process::Process;
pub(crate) use remembered::Remembered;
use serde_json::Value;
use session::ChildSession;
use sszdiff_rust_adapters::Library;
use sszdiff_schema::Preset;
pub use watch::resident_bytes;

use crate::client::Manifest;
use crate::exchange::frames;
use crate::sources::{Search, Sources};
use crate::{Codec, CodecError, CodecInfo, Limits, Session};

/// How to start a child. No shell is involved.
#[derive(Clone, Debug, Default)]
pub(crate) struct Launch {
    pub words: Vec<OsString>,
    pub environment: Vec<(String, String)>,
    /// Whether the child replies on descriptor 3, and has its standard output joined to standard
    /// error. That is for a runtime that cannot move its own descriptors out of a library's way.
    pub has_reply_descriptor: bool,
}

#[derive(Clone)]
enum Source {
    Process(Launch),
    Archive(Exchange),
}

/// A codec that is reached over the child protocol.
#[derive(Clone)]
pub struct ChildCodec {
    info: CodecInfo,
    source: Source,
    /// For a Rust library, whose reproducers are written on this side: it and its manifest's dependencies.
    pub(crate) rust: Option<(Library, String)>,
    client: Option<Arc<Client>>,
    pub(crate) remembered: Arc<Remembered>,
    /// Of the user's own code, as it was when the child was built.
    sources: Arc<Sources>,
    /// A child that has run no case. The next session takes it, since some need a second to start.
    spare: Arc<Mutex<Option<Box<dyn Link>>>>,
}

/// A client that was set up from a manifest.
struct Client {
    manifest: Manifest,
    preset: Preset,
}

impl Source {
    /// A new link, and the greeting that came over it.
    fn connect(&self) -> Result<(Box<dyn Link>, Vec<u8>), Failure> {
        let mut link: Box<dyn Link> = match self {
            Self::Process(launch) => Box::new(Process::spawn(launch)?),
            Self::Archive(exchange) => Box::new(ArchiveLink::new(*exchange)),
        };
        let mut hello = Vec::new();
        link.exchange(frames::HELLO, &[], link::STARTING, &mut hello)?;
        Ok((link, hello))
    }
}

impl ChildCodec {
    /// Runs a command line that is split as a shell would, and takes the name that the child gives.
    pub fn from_command(command: &str) -> Result<Self, CodecError> {
        let words = shell_words::split(command)
            .map_err(|error| CodecError(format!("cannot read the command `{command}`: {error}")))?;
        let files = words.iter().map(PathBuf::from).filter(|word| is_program(word)).collect();
        let sources = Search { files, ..Search::default() }.read();
        let launch =
            Launch { words: words.into_iter().map(Into::into).collect(), ..Launch::default() };
        Ok(Self::greeted(command, Source::Process(launch))?.built_from(sources))
    }

    pub(crate) fn built_from(mut self, sources: Sources) -> Self {
        self.info.code_digest = sources.digest();
        Self { sources: Arc::new(sources), ..self }
    }

    /// A codec that is linked into this process. It is not guarded against crashes or hangs.
    pub fn from_archive(exchange: Exchange) -> Result<Self, CodecError> {
        Self::greeted("the linked archive", Source::Archive(exchange))
    }

    /// A child of ours, under the name that the user chose it by.
    pub(crate) fn installed(name: &str, launch: Launch) -> Result<Self, CodecError> {
        let greeted = Self::greeted(name, Source::Process(launch))?;
        let version = if name.ends_with("@local") { "local" } else { &greeted.info.version };
        let CodecInfo { name, library, version, .. } = CodecInfo::new(name, version);
        let has_generated_types = !greeted.info.has_own_definitions;
        let info = CodecInfo { name, library, version, has_generated_types, ..greeted.info };
        Ok(Self { info, ..greeted })
    }

    /// A checkout of a client may state the release that it is based on, whose known faults it shares.
    pub(crate) fn set_client(&mut self, version: &str, manifest: Manifest, preset: Preset) {
        self.info.version = version.into();
        self.info.has_generated_types = false;
        self.info.preset = Some(preset.name().into());
        self.info.left_out = manifest.left_out();
        self.info.only = manifest.restrictions();
        [self.info.built_on, self.info.may_be_built_on] = manifest.libraries();
        self.client = Some(Arc::new(Client { manifest, preset }));
    }

    /// A command with definitions of its own is taken to follow the preset that it is run with.
    pub(crate) fn on_preset(mut self, layers: &[String]) -> Self {
        let name = if layers.is_empty() { "mainnet".into() } else { layers.join(" + ") };
        self.info.preset = self.info.has_own_definitions.then_some(name);
        self
    }

    /// A child that is not started until a session needs it.
    pub(crate) fn described(info: CodecInfo, launch: Launch) -> Self {
        Self {
            info,
            source: Source::Process(launch),
            rust: None,
            client: None,
            remembered: Arc::default(),
            sources: Arc::default(),
            spare: Arc::default(),
        }
    }

    fn greeted(label: &str, source: Source) -> Result<Self, CodecError> {
        let failed = |cause: &str| CodecError(format!("codec `{label}` did not start: {cause}"));
        let (link, hello) =
            source.connect().map_err(|failure| failed(&address_space::explained(&failure)))?;
        let hello: Value = serde_json::from_slice(&hello)
            .map_err(|error| failed(&format!("its HELO is not JSON: {error}")))?;
        if hello["protocol"] != frames::VERSION {
            return Err(failed(&format!(
                "it speaks protocol {}, and this sszdiff speaks {}",
                hello["protocol"],
                frames::VERSION
            )));
        }
        let is_word = |text: &&str| {
            (1..=100).contains(&text.len())
                && text.chars().all(|c| c.is_alphanumeric() || "._-+@/ ()".contains(c))
        };
        let (Some(name), Some(version)) =
            (hello["name"].as_str().filter(is_word), hello["version"].as_str().filter(is_word))
        else {
            return Err(failed(
                "its HELO needs a `name` and a `version` of letters, digits and ._-+",
            ));
        };
        let info = CodecInfo {
            cost: hello["cost"].as_u64().unwrap_or(1).max(1),
            has_own_definitions: hello["own_definitions"] == true,
            ..CodecInfo::new(name, version)
        };
        let spare = Arc::new(Mutex::new(Some(link)));
        Ok(Self { source, spare, ..Self::described(info, Launch::default()) })
    }

    /// A link to a child that has run no case.
    fn fresh_link(&self) -> Result<Box<dyn Link>, Failure> {
        let spare = self.spare.lock().expect("no holder panics").take();
        spare.map_or_else(|| self.source.connect().map(|(link, _)| link), Ok)
    }

    fn keep_as_spare(&self, link: Box<dyn Link>) {
        self.spare.lock().expect("no holder panics").get_or_insert(link);
    }

    /// Empty for a codec that is linked in.
    pub(crate) fn command_line(&self) -> String {
        match &self.source {
            Source::Process(launch) => launch.words.join(" ".as_ref()).to_string_lossy().into(),
            Source::Archive(_) => String::new(),
        }
    }

    pub(crate) fn shared(self) -> Arc<dyn Codec> {
        Arc::new(self)
    }
}

impl Codec for ChildCodec {
    fn info(&self) -> &CodecInfo {
        &self.info
    }

    fn session(&self, limits: Limits) -> Result<Box<dyn Session>, CodecError> {
        Ok(Box::new(ChildSession::new(self.clone(), limits)?))
    }

    fn change_since_build(&self) -> Option<String> {
        self.sources.change()
    }

    fn declaration(&self, name: &str, field: Option<&str>) -> Option<(PathBuf, usize)> {
        self.client.as_ref()?.manifest.declaration(&self.sources.search.paths(), name, field)
    }
}

/// Whether a word of a command names code. Another file may be one that the command writes.
fn is_program(word: &Path) -> bool {
    const SCRIPTS: [&str; 7] = ["py", "js", "mjs", "cjs", "ts", "sh", "jar"];
    word.extension().is_some_and(|ending| SCRIPTS.iter().any(|script| ending == *script))
        || word
            .metadata()
            .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}
