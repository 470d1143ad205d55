//! Prometheus metrics. A scrape reads the campaign's last snapshot, and touches no file.

use std::sync::{Arc, Mutex};

use anyhow::{Result, anyhow};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::registry::Registry;
use sszdiff_engine::CorpusStore;
use sszdiff_reporter::{CodecTotals, ReportFolder, RunRecord, Totals, TypeCoverage, Verdicts};
use tiny_http::{Header, Response, Server};

type Labels = Vec<(&'static str, String)>;

struct Snapshot {
    run: RunRecord,
    stores: Vec<(&'static str, u64)>,
}

pub struct Metrics(Arc<Mutex<Option<Snapshot>>>);

impl Metrics {
    pub fn serve(address: &str) -> Result<Self> {
        let address = if address.parse::<u16>().is_ok() {
            format!("127.0.0.1:{address}")
        } else {
            address.into()
        };
        let server = Server::http(&address)
            .map_err(|error| anyhow!("cannot serve metrics at {address}: {error}"))?;
        note!("metrics at http://{}/metrics", server.server_addr());
        let own = Arc::new(Mutex::new(None));
        let shared = own.clone();
        std::thread::spawn(move || {
            for request in server.incoming_requests() {
                let wants_open_metrics = request.headers().iter().any(|it| {
                    it.field.equiv("Accept") && it.value.as_str().contains("openmetrics")
                });
                let text = shared
                    .lock()
                    .expect("no holder panics")
                    .as_ref()
                    .map(|snapshot| render(snapshot, wants_open_metrics));
                let kind = if wants_open_metrics {
                    "application/openmetrics-text; version=1.0.0; charset=utf-8"
                } else {
                    "text/plain; version=0.0.4; charset=utf-8"
                };
                let response = match text {
                    _ if request.url().split('?').next() != Some("/metrics") => {
                        Response::from_string("see /metrics\n").with_status_code(404)
                    }
                    Some(text) => Response::from_data(text).with_header(
                        Header::from_bytes("Content-Type", kind).expect("it is ASCII"),
                    ),
                    None => {
                        Response::from_string("the campaign is starting\n").with_status_code(503)
                    }
                };
                let _ = request.respond(response);
            }
        });
        Ok(Self(own))
    }

    pub fn update(&self, run: &RunRecord, folder: &ReportFolder, store: Option<&CorpusStore>) {
        let stores = folder
            .store_bytes()
            .into_iter()
            .chain([("corpus", store.map_or(0, CorpusStore::bytes))])
            .collect();
        *self.0.lock().expect("no holder panics") = Some(Snapshot { run: run.clone(), stores });
    }
}

fn render(Snapshot { run, stores }: &Snapshot, as_open_metrics: bool) -> String {
    let totals = &run.totals;
    let mut registry = Registry::with_prefix("sszdiff");
    let mut counter_names = Vec::new();
    let mut counter = |name: &str, help: &str, values: Vec<(Labels, f64)>| {
        let family = Family::<Labels, Counter<f64>>::default();
        for (labels, value) in values.iter() {
            family.get_or_create(labels).inc_by(*value);
        }
        registry.register(name, help, family);
        counter_names.push(name.to_string());
    };
    for (name, count) in totals.counters() {
        counter(
            name,
            &format!("The counter `{name}` of the run"),
            vec![(Vec::new(), count as f64)],
        );
    }
    let by_codec = |value: fn(&CodecTotals) -> f64| {
        totals
            .codecs
            .iter()
            .map(|(name, codec)| (vec![("codec", name.clone())], value(codec)))
            .collect()
    };
    counter(
        "comparisons",
        "Answers compared with the spec's",
        by_codec(|codec| codec.comparisons() as f64),
    );
    counter(
        "codec_inputs",
        "Inputs on which a codec was compared",
        by_codec(|codec| codec.inputs as f64),
    );
    counter(
        "codec_unsupported_inputs",
        "Inputs whose type a codec cannot express",
        by_codec(|codec| codec.unsupported_inputs as f64),
    );
    counter(
        "codec_spared_inputs",
        "Inputs that a codec was spared for being like those of a known hang or allocation",
        by_codec(|codec| codec.spared_inputs as f64),
    );
    counter("codec_seconds", "Time that workers spent on a codec", by_codec(|codec| codec.seconds));
    counter(
        "codec_restarts",
        "Restarts of a codec's child processes",
        by_codec(|codec| codec.restarts as f64),
    );
    let Verdicts { findings, explained, unreproduced, .. } = totals.wrong_answers();
    let verdicts =
        [("finding", findings), ("explained", explained), ("unreproduced", unreproduced)];
    counter(
        "wrong_answers",
        "Answers that differ from the spec's",
        verdicts.map(|(verdict, count)| (vec![("verdict", verdict.into())], count as f64)).into(),
    );
    counter(
        "campaign_restarts",
        "Restarts of the campaign's own process",
        vec![(Vec::new(), run.recoveries as f64)],
    );
    let mut gauge = |name: &str, help: &str, label: &'static str, values: Vec<(&str, u64)>| {
        let family = Family::<Labels, Gauge>::default();
        for (key, value) in values.iter() {
            _ = family.get_or_create(&vec![(label, key.to_string())]).set(*value as i64)
        }
        registry.register(name, help, family);
    };
    gauge(
        "issues",
        "Distinct faults that the run has hit",
        "state",
        [("new", false), ("known", true)]
            .map(|(state, known)| (state, totals.issue_count(known) as u64))
            .into(),
    );
    gauge("store_bytes", "The size of the files in a store", "table", stores.clone());
    let resident =
        sszdiff_codecs::resident_bytes(std::process::id()).map(|bytes| ("campaign", bytes as u64));
    gauge(
        "resident_memory_bytes",
        "Resident memory, without child processes",
        "process",
        resident.into_iter().collect(),
    );
    register_coverage(totals, &mut registry);
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &registry)
        .expect("writing to a string cannot fail");
    if as_open_metrics {
        return text;
    }
    // The older text format, which promtool reads, has the suffix in a counter's HELP and TYPE too.
    for name in &counter_names {
        for keyword in ["HELP", "TYPE"] {
            text = text.replace(
                &format!("# {keyword} sszdiff_{name} "),
                &format!("# {keyword} sszdiff_{name}_total "),
            );
        }
    }
    text
}

fn register_coverage(totals: &Totals, registry: &mut Registry) {
    let [sites, uncovered] = [(); 2].map(|()| Family::<Labels, Gauge>::default());
    for (name, CodecTotals { coverage, .. }) in &totals.codecs {
        let codec = ("codec", name.clone());
        let untried = coverage.sites.saturating_sub(coverage.reached + coverage.blocked);
        for (state, count) in [
            ("reached", coverage.reached),
            ("blocked", coverage.blocked),
            ("untried", untried),
            ("left-out", coverage.left_out),
        ] {
            sites.get_or_create(&vec![codec.clone(), ("state", state.into())]).set(count as i64);
        }
        for (ty, state) in &coverage.types {
            let (state, reason) = match state {
                TypeCoverage::Untried => ("untried", ""),
                TypeCoverage::Lacked(reason) => ("lacked", reason.as_str()),
                _ => continue,
            };
            let labels = [("type", ty.as_str()), ("state", state), ("reason", reason)];
            let labels = labels.map(|(label, value)| (label, value.to_string()));
            uncovered.get_or_create(&[std::slice::from_ref(&codec), &labels[..]].concat()).set(1);
        }
    }
    registry.register("codec_sites", "The sweep's sites in the types that a codec has", sites);
    registry.register("codec_uncovered_types", "Types with no valid value compared", uncovered);
}
