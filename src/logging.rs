//! What the command says on standard error about its own work: the log of `-v`, and signs of life.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use log::{LevelFilter, Log, Metadata, Record};
use sszdiff_reporter::printable;

struct Logger {
    started: Instant,
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("sszdiff")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let seconds = self.started.elapsed().as_secs_f64();
            note!("[{seconds:8.3}] {}", printable(&record.args().to_string()));
        }
    }

    fn flush(&self) {}
}

pub fn enable() {
    let logger = Box::leak(Box::new(Logger { started: Instant::now() }));
    if log::set_logger(logger).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// While this lives, work that has lasted two seconds is named, and again every ten.
pub struct Waiting {
    _until_dropped: Sender<()>,
}

impl Waiting {
    pub fn on(work: &'static str) -> Self {
        log::info!("{work}");
        let (sender, dropped) = mpsc::channel();
        let started = Instant::now();
        std::thread::spawn(move || {
            let mut wait = Duration::from_secs(2);
            while dropped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                note!("{work}, for {} s so far", started.elapsed().as_secs());
                wait = Duration::from_secs(10);
            }
        });
        Self { _until_dropped: sender }
    }
}
