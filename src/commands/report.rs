use std::path::PathBuf;

use serde_json::json;
use sszdiff_reporter::{Report, ReportFormat};

use super::Outcome;
use crate::options::Common;
use crate::{output, summary};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Html,
    Markdown,
    Junit,
    Sarif,
}

#[derive(clap::Args)]
pub struct Args {
    /// A report folder
    dir: PathBuf,
    #[arg(long, default_value = "markdown")]
    format: Format,
    /// Write to a file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args, common: &Common) -> anyhow::Result<Outcome> {
    let report = Report::read(&args.dir)?;
    let text = report.render(match args.format {
        Format::Html => ReportFormat::Html,
        Format::Markdown => ReportFormat::Markdown,
        Format::Junit => ReportFormat::Junit,
        Format::Sarif => ReportFormat::Sarif,
    })?;
    if let Some(file) = &args.out {
        output::write_file(file, text.as_bytes())?;
    }
    match (&args.out, args.format) {
        (None, Format::Sarif) => say!("{}", text.trim_end()),
        _ if common.json => {
            let mut document = summary::document(&report, &args.dir);
            document["rendered"] = json!(text);
            output::json(&document);
        }
        (None, _) => say!("{}", text.trim_end()),
        (Some(_), _) => {}
    }
    Outcome::unless_damaged(&report.damaged)
}
