//! Printing. A closed pipe, as after `| head`, is no reason to panic.

/// A line on standard output.
macro_rules! say {
    ($($format:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stdout(), $($format)*);
    }};
}

/// A line on standard error.
macro_rules! note {
    ($($format:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($format)*);
    }};
}

pub fn json(document: &serde_json::Value) {
    say!("{document:#}");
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
                    .all(|cell| cell.chars().all(|c| c.is_ascii_digit() || ",-".contains(c))),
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

/// A path as one word of a shell command.
pub fn quoted(path: &std::path::Path) -> String {
    shell_words::quote(&path.to_string_lossy()).into()
}
