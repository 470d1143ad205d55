//! Printing. A closed pipe, as after `| head`, is no error; any other failed write is.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use anyhow::Context;
use serde::Serialize;
use sszdiff_reporter::{printable, write_atomically};

/// A line on standard output.
macro_rules! say {
    ($($format:tt)*) => {{
        let line = format!($($format)*) + "\n";
        $crate::output::remember(std::io::Write::write_all(&mut std::io::stdout(), line.as_bytes()));
    }};
}

/// A line on standard error.
macro_rules! note {
    ($($format:tt)*) => {{
        let line = $crate::output::inert(&format!($($format)*)) + "\n";
        let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
    }};
}

static FIRST_FAILURE: OnceLock<io::Error> = OnceLock::new();

/// An error may quote a child or a build tool. Its text must not drive the terminal, nor pass for a
/// command to GitHub Actions, which obeys a line that starts with `::`, and `##[` anywhere.
pub fn inert(text: &str) -> String {
    let inert_line = |line: &str| {
        let is_safe = |c: char| c == '\t' || !c.is_control();
        let line: String = line.chars().map(|c| if is_safe(c) { c } else { ' ' }).collect();
        let mark = if line.trim_start().starts_with("::") { "> " } else { "" };
        format!("{mark}{}", line.replace("##[", "## ["))
    };
    text.split('\n').map(inert_line).collect::<Vec<_>>().join("\n")
}

/// Keeps a failed write for [`finish`]. The command goes on, since it may have files to write.
pub fn remember(written: io::Result<()>) {
    if let Some(error) = written.err().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
        FIRST_FAILURE.get_or_init(|| error);
    }
}

/// An error unless all that was said reached standard output.
pub fn finish() -> anyhow::Result<()> {
    remember(io::stdout().flush());
    match FIRST_FAILURE.get() {
        Some(error) => anyhow::bail!("cannot write to standard output: {error}"),
        None => Ok(()),
    }
}

/// Written as it is serialised, so a large document is never held as text.
pub fn json(document: &impl Serialize) {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer_pretty(&mut out, document).map_err(io::Error::from);
    remember(written.and_then(|()| writeln!(out)).and_then(|()| out.flush()));
}

/// For what several steps of one command may each have to say.
pub fn note_once(text: &str) {
    once(format!("note: {}", printable(text)));
}

pub fn warn_once(text: &str) {
    once(format!("warning: {}", printable(text)));
}

fn once(line: String) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if SAID.lock().is_ok_and(|mut said| said.insert(line.clone())) {
        note!("{line}");
    }
}

/// Writes a file that the user named. A plain file is replaced whole or not at all. A link, a pipe
/// or a device is written through, since a rename would destroy it.
pub fn write_file(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    use std::os::unix::fs::MetadataExt;
    match path.symlink_metadata() {
        Ok(present) if !present.is_file() || present.nlink() > 1 => {
            std::fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
        }
        _ => Ok(write_atomically(path, bytes)?),
    }
}

pub fn hex(bytes: &[u8]) -> String {
    format!("0x{}", hex::encode(bytes))
}

/// Rows under a header, with numbers aligned to the right.
pub fn table(header: &[&str], rows: &[Vec<String>]) {
    let column = |index: usize| rows.iter().filter_map(move |row| row.get(index));
    let layout: Vec<(usize, bool)> = (0..header.len())
        .map(|index| {
            let width = column(index)
                .map(|cell| cell.chars().count())
                .chain([header[index].len()])
                .max()
                .unwrap_or(0);
            (
                width,
                column(index)
                    .all(|cell| cell.chars().all(|c| c.is_ascii_digit() || ",-%".contains(c))),
            )
        })
        .collect();
    let header: Vec<String> = header.iter().map(|title| title.to_string()).collect();
    for row in std::iter::once(&header).chain(rows) {
        let cells = row.iter().zip(&layout).map(|(cell, (width, is_number))| match is_number {
            true => format!("{cell:>width$}"),
            false => format!("{cell:<width$}"),
        });
        say!("{}", cells.collect::<Vec<_>>().join("  ").trim_end());
    }
}

pub fn count(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// As in "1 worker" and "2,000 inputs".
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// A path as one word of a shell command.
pub fn quoted(path: &Path) -> String {
    shell_words::quote(&path.to_string_lossy()).into()
}
