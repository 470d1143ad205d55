//! The command line.

use std::env;
use std::ffi::OsString;
use std::path::{PathBuf, absolute};

use crate::Result;
use crate::targets::{Target, choose};

pub const USAGE: &str = "\
usage: run_fuzzer.sh [COMMAND] [WHICH] [OPTIONS]

  run [WHICH]       fuzz (the default command)
  list              the targets by priority
  build [WHICH]     compile targets; here the default is all
  corpus [WHICH]    regenerate corpora, sparing what fuzzing added
  minimise [WHICH]  drop the inputs that add no coverage
  campaign [ARGS]   an engine campaign: sszdiff run ARGS

WHICH is a target, a priority (high, medium, low) or all. The default is high.

  -t, --time SECONDS  the time spent mutating, for all chosen targets together (default 180)
  -j, --jobs N        processes for each target (default 1)
  --known FILE|none   divergences that stop no target (default: the shipped list)
  --report-dir DIR    where issue folders go (default sszdiff-report)
  --corpus-dir DIR    holds a corpus for each target (default fuzz/corpus)
  --empty-corpus      start from nothing, in a temporary folder
  --manifest FILE     a Go client, whose own types the SSV targets call in place of fastssz
  --no-go             leave Go out, although it is installed

Exit status: 0, nothing new; 1, a new finding; 2, wrong usage or set-up, or a target that made no mutation.
";

#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Run,
    List,
    Build,
    Corpus,
    Minimise,
    Help,
}

pub struct Options {
    pub root: PathBuf,
    pub scratch: PathBuf,
    pub command: Command,
    pub targets: Vec<&'static Target>,
    pub seconds: u32,
    pub jobs: u32,
    /// Empty for the shipped list.
    pub known: OsString,
    pub report_dir: PathBuf,
    pub corpus_dir: PathBuf,
    pub has_empty_corpus: bool,
    pub may_use_go: bool,
    pub manifest: Option<PathBuf>,
}

fn positive(text: &str) -> Result<u32> {
    let number = text.parse().ok().filter(|number| *number > 0);
    Ok(number.ok_or("--time and --jobs take a positive whole number")?)
}

impl Options {
    pub fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Self> {
        let mut arguments = arguments.peekable();
        let mut folder = || arguments.next().map(PathBuf::from).ok_or("start it as run_fuzzer.sh");
        let (root, scratch) = (folder()?, folder()?);
        let command = match arguments.peek().and_then(|word| word.to_str()) {
            Some("run") => Some(Command::Run),
            Some("list") => Some(Command::List),
            Some("build") => Some(Command::Build),
            Some("corpus") => Some(Command::Corpus),
            Some("minimise" | "minimize") => Some(Command::Minimise),
            _ => None,
        };
        let report_dir = env::var_os("SSZDIFF_REPORT_DIR").filter(|dir| !dir.is_empty());
        let mut options = Self {
            command: command.inspect(|_| _ = arguments.next()).unwrap_or(Command::Run),
            targets: choose(if command == Some(Command::Build) { "all" } else { "high" }),
            seconds: 180,
            jobs: 1,
            known: env::var_os("SSZDIFF_KNOWN").unwrap_or_default(),
            report_dir: absolute(report_dir.unwrap_or("sszdiff-report".into()))?,
            corpus_dir: root.join("fuzz/corpus"),
            has_empty_corpus: false,
            may_use_go: true,
            manifest: None,
            root,
            scratch,
        };
        while let Some(word) = arguments.next() {
            options.read(&word.to_string_lossy(), &mut arguments)?;
        }
        let known = &options.known;
        if !known.is_empty() && known != "none" && !PathBuf::from(known).is_file() {
            return Err(format!("there is no known list {}", known.display()).into());
        }
        Ok(options)
    }

    fn read(&mut self, word: &str, rest: &mut impl Iterator<Item = OsString>) -> Result<()> {
        let mut value = || rest.next().ok_or(format!("{word} needs a value"));
        match word {
            "-h" | "--help" | "help" => self.command = Command::Help,
            "--empty-corpus" => self.has_empty_corpus = true,
            "--no-go" => self.may_use_go = false,
            "-t" | "--time" => {
                self.seconds = positive(value()?.to_string_lossy().trim_end_matches('s'))?;
            }
            "-j" | "--jobs" => self.jobs = positive(&value()?.to_string_lossy())?,
            "--manifest" => self.manifest = Some(absolute(value()?)?),
            "--known" => self.known = value()?,
            "--report-dir" => self.report_dir = absolute(value()?)?,
            "--corpus-dir" => self.corpus_dir = absolute(value()?)?,
            _ if word.starts_with('-') => {
                return Err(format!("unknown option {word}; see --help").into());
            }
            _ if choose(word).is_empty() => {
                let hint = "`run_fuzzer.sh list` shows them";
                return Err(format!("`{word}` is no target and no priority; {hint}").into());
            }
            _ => self.targets = choose(word),
        }
        Ok(())
    }
}
