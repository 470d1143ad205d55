//! Running a language's own tools, and laying out files for them.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use sha2::{Digest, Sha256};

use crate::CodecError;
use crate::process_group::ProcessGroup;

pub(crate) fn cannot_write(path: &Path) -> impl Fn(io::Error) -> CodecError {
    move |error| {
        CodecError(format!(
            "cannot write {}: {error}; SSZDIFF_CACHE chooses another cache folder",
            path.display()
        ))
    }
}

pub(crate) fn digest<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    hex::encode(&texts.into_iter().fold(Sha256::new(), Sha256::chain_update).finalize()[..6])
}

/// Makes `dir` hold these files and no others.
pub(crate) fn write_files(dir: &Path, files: &[(&str, &str)]) -> Result<(), CodecError> {
    let _ = fs::remove_dir_all(dir);
    files.iter().try_for_each(|(name, text)| {
        let path = dir.join(name);
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(&path, text))
            .map_err(cannot_write(&path))
    })
}

/// A tool in a group of its own cannot read the terminal, so it is told to fail instead of asking.
fn finished(command: &mut Command) -> io::Result<Output> {
    command.stdin(Stdio::null()).env("GIT_TERMINAL_PROMPT", "0").env("PIP_NO_INPUT", "1");
    log::info!("running {command:?}");
    let (tool, _group) = ProcessGroup::spawn(command)?;
    tool.wait_with_output()
}

/// Runs a tool with its progress on standard error. `provider` is what to install if it is missing.
pub(crate) fn run(command: &mut Command, provider: &str) -> Result<(), CodecError> {
    let tool =
        Path::new(command.get_program()).file_name().unwrap_or_default().display().to_string();
    let first_word =
        command.get_args().find(|word| *word != "-m").unwrap_or_default().display().to_string();
    match finished(command.stdout(io::stderr())).map(|output| output.status) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => {
            Err(CodecError(format!("`{tool} {first_word}` failed ({status}); its output is above")))
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(CodecError(format!("`{tool}` is not on the PATH; install {provider}")))
        }
        Err(error) => Err(CodecError(format!("cannot run `{tool}`: {error}"))),
    }
}

/// As [`run`], for a tool's standard output. An error has the end of what the tool said.
pub(crate) fn output_of(command: &mut Command, provider: &str) -> Result<Vec<u8>, CodecError> {
    const SHOWN_LINES: usize = 12;
    whole_output_of(command, provider).map_err(|said| {
        let lines: Vec<_> =
            said.0.lines().filter(|line| !line.starts_with("exit status")).collect();
        CodecError(lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n"))
    })
}

/// The same, where an error has all that the tool said.
pub(crate) fn whole_output_of(
    command: &mut Command,
    provider: &str,
) -> Result<Vec<u8>, CodecError> {
    let tool = command.get_program().display().to_string();
    let output = finished(command.stdout(Stdio::piped()).stderr(Stdio::piped())).map_err(
        |error| match error.kind() {
            ErrorKind::NotFound => {
                CodecError(format!("`{tool}` is not on the PATH; install {provider}"))
            }
            _ => CodecError(format!("cannot run `{tool}`: {error}")),
        },
    )?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    Err(CodecError(String::from_utf8_lossy(&output.stderr).into()))
}
