//! The `sszdiff` command: arguments and display.

#[macro_use]
mod output;

mod commands;
mod fits;
mod input;
mod logging;
mod options;
mod summary;

use std::process::ExitCode;

use clap::Parser;
use sszdiff_allocator as _;

/// A differential fuzzer for SSZ: real libraries against each other and the spec.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0, nothing new; 1, a new finding or a failed vector; 2, wrong usage or set-up, or less was compared than was asked for."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    common: options::Common,
    /// Log what is done, with each child's command and standard error, and give a whole summary
    #[arg(short, long, global = true, help_heading = "Common options")]
    verbose: bool,
}

fn main() -> ExitCode {
    sszdiff_codecs::serve_if_asked(&sszdiff_codecs::Registry::built_in());
    let outcome = match Cli::try_parse() {
        Ok(cli) => {
            if cli.verbose {
                logging::enable();
            }
            cli.command.run(&cli.common)
        }
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => {
            output::remember(help.print());
            Ok(commands::Outcome::NothingNew)
        }
    };
    match outcome.and_then(|outcome| output::finish().map(|()| outcome)) {
        Ok(commands::Outcome::NothingNew) => ExitCode::SUCCESS,
        Ok(commands::Outcome::Found) => ExitCode::from(1),
        Ok(commands::Outcome::Passed(status)) => ExitCode::from(status),
        Err(error) => {
            note!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
