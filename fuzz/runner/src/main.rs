//! The commands of `run_fuzzer.sh`, which passes the project's folder and a scratch folder first.

mod building;
mod corpus;
mod fuzzing;
mod options;
mod targets;

use std::process::ExitCode;

use options::{Command, Options, USAGE};

/// An error ends the program with exit status 2.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn run() -> Result<u8> {
    let options = Options::parse(std::env::args_os().skip(1))?;
    let targets = &options.targets;
    match options.command {
        Command::Help => print!("{USAGE}"),
        Command::List => {
            for target in &targets::TARGETS {
                println!("{:7} {:36} {}", target.priority, target.name, target.subject);
            }
        }
        Command::Build => building::build(&options)?,
        Command::Corpus => {
            building::build(&options)?;
            targets.iter().try_for_each(|target| corpus::generate(&options, target))?;
        }
        Command::Minimise => {
            building::build(&options)?;
            targets.iter().try_for_each(|target| corpus::minimise(&options, target))?;
        }
        Command::Run => {
            building::build(&options)?;
            return fuzzing::run(&options);
        }
    }
    Ok(0)
}

fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        2
    }))
}
