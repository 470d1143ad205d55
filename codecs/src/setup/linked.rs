//! A client's Go types as a C archive, for a fuzz target to call in its own process.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use sszdiff_schema::{Catalogue, Preset};

use super::clients::description_of;
use super::tools::{cannot_write, output_of, write_files};
use super::{LOCAL, Language, go};
use crate::client::{ClientLanguage, Manifest};
use crate::{ChildCodec, CodecError, Exchange};

/// A Go client on the mainnet preset. A build script builds it, and the program then opens it.
#[doc(hidden)]
pub struct LinkedClient(Manifest);

impl LinkedClient {
    pub fn read(manifest_file: &Path) -> Result<Self, CodecError> {
        let manifest = Manifest::read(manifest_file, &[])?;
        if manifest.language != ClientLanguage::Go {
            let cause =
                "only a Go client can be linked into a fuzz target; `sszdiff test` takes any";
            return Err(manifest.error(&manifest.package, cause));
        }
        Ok(Self(manifest))
    }

    fn stated_version(&self) -> &str {
        self.0.version.as_ref().map_or(LOCAL, |version| version.get_ref())
    }

    fn version(&self) -> &str {
        self.stated_version().trim_start_matches('v')
    }

    /// Writes the archive to `out`, and gives the local files and folders that went into it.
    pub fn build(&self, work: &Path, out: &Path) -> Result<Vec<PathBuf>, CodecError> {
        let checkout = self.0.checkout_path()?;
        let preset = Preset::mainnet();
        let mut description =
            description_of(&self.0, self.version(), checkout.as_deref(), preset.name())?;
        let constants = json!(Catalogue::new(preset.clone()).constants()).to_string();
        description["arguments"] = json!([preset.name(), constants]);
        write_files(work, &Language::Go.files())?;
        let [client, sources] = ["client.json", "sources.json"].map(|name| work.join(name));
        std::fs::write(&client, description.to_string()).map_err(cannot_write(&client))?;
        let mut command =
            go::compiler(self.stated_version(), &sources, checkout.as_deref(), work, out);
        output_of(command.args(["-archive", "-client"]).arg(client), "Go")?;
        let listed: Value =
            serde_json::from_slice(&std::fs::read(sources).unwrap_or_default()).unwrap_or_default();
        let paths =
            ["folders", "files"].into_iter().filter_map(|key| listed[key].as_array()).flatten();
        Ok(paths.filter_map(Value::as_str).map(PathBuf::from).collect())
    }

    /// `exchange` calls the archive that [`build`](Self::build) wrote.
    pub fn open(self, exchange: Exchange) -> Result<ChildCodec, CodecError> {
        let mut codec = ChildCodec::from_archive(exchange)?;
        let version = self.version().to_string();
        codec.set_client(&version, self.0, Preset::mainnet());
        Ok(codec)
    }
}
