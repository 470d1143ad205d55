//! Libraries and children that take their process down. This program is its own supervisor, campaign
//! and child, so it has no test harness.

#[path = "../engine/planted/mod.rs"]
mod planted;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use sszdiff_codecs::{
    ChildCodec, Codec, Limits, OwnType, RustCodec, WatchedAllocator, serve_if_asked,
};
use sszdiff_engine::{Campaign, Role, supervise};
use sszdiff_reporter::{Kind, KnownList, ReportFolder, StoredIssue};

#[global_allocator]
static ALLOCATOR: WatchedAllocator = WatchedAllocator;

const TYPE: &str = "ByteList[4]";
const ITERATIONS: u64 = 600;
const IN_PROCESS: [(&str, Kind, &str); 6] = [
    ("abort", Kind::Crash, "abort"),
    ("segfault", Kind::Crash, "segmentation fault"),
    ("overflow", Kind::Crash, "stack overflow"),
    ("spin", Kind::Timeout, "on a valid input"),
    ("reserve", Kind::Memory, "on a valid input"),
    ("grow", Kind::Memory, "on a valid input"),
];
const IN_CHILD: [(&str, Kind, &str); 5] = [
    ("exit", Kind::Crash, "exit status 7"),
    ("sleep", Kind::Timeout, "on a valid input"),
    ("grow", Kind::Memory, "on a valid input"),
    ("chatter", Kind::Crash, "breaks the protocol"),
    ("miscount", Kind::Crash, "breaks the protocol"),
];

fn is_trigger(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xff, 0xff])
}

fn recurse(depth: u64) -> u64 {
    if black_box(depth) == u64::MAX { 0 } else { black_box([recurse(depth + 1); 64])[0] }
}

fn misbehave() {
    match &*std::env::var("FAULT").unwrap() {
        "abort" => std::process::abort(),
        "abort-once" if std::fs::File::create_new("aborted").is_ok() => std::process::abort(),
        "spin-once" if std::fs::File::create_new("spun").is_ok() => while black_box(true) {},
        // SAFETY: this is unsound on purpose, in a process that exists to die of it.
        "segfault" => unsafe { black_box(8 as *mut u8).write_volatile(1) },
        "overflow" => _ = recurse(0),
        "spin" => while black_box(true) {},
        "reserve" => drop(black_box(Vec::<u8>::with_capacity(8 << 30))),
        "grow" => loop {
            std::mem::forget(black_box(vec![1u8; 1 << 20]));
        },
        "exit" => std::process::exit(7),
        "sleep" => std::thread::sleep(Duration::MAX),
        "chatter" => println!("debug: got here"),
        _ => {}
    }
}

fn library() -> Arc<dyn Codec> {
    let decode = |bytes: &[u8]| {
        is_trigger(bytes).then(misbehave);
        (bytes.len() <= 4).then(|| bytes.to_vec())
    };
    Arc::new(
        RustCodec::new("fragile", "1")
            .with(&planted::types(TYPE)[0].ty, OwnType::new(decode, Vec::clone)),
    )
}

/// A child that speaks the protocol by hand, and offers only `unmarshal`.
fn child() {
    let send = |tag: &[u8], body: &[u8]| {
        let mut out = std::io::stdout();
        out.write_all(&[tag, &(body.len() as u32).to_le_bytes(), body].concat())
            .and_then(|()| out.flush())
            .unwrap();
    };
    let length = |bytes: &[u8]| u32::from_le_bytes(bytes[..4].try_into().unwrap()) as usize;
    send(b"HELO", br#"{"protocol": 1, "name": "fragile", "version": "1"}"#);
    let (mut header, mut is_ours) = ([0; 8], false);
    while std::io::stdin().read_exact(&mut header).is_ok() {
        let mut body = vec![0; length(&header[4..])];
        std::io::stdin().read_exact(&mut body).unwrap();
        let (mut rest, mut reply) = (&body[..], Vec::new());
        match &header[..4] {
            b"TYPE" => {
                is_ours = String::from_utf8_lossy(&body).contains(&format!(r#""name":"{TYPE}""#))
            }
            b"CASE" => {
                while rest.split_off(..8).is_some() {
                    let [bytes, ..] =
                        [(); 3].map(|()| &rest.split_off(..4 + length(rest)).unwrap()[4..]);
                    is_trigger(bytes).then(misbehave);
                    let answer = [
                        &[u8::from(bytes.len() > 4)][..],
                        &(bytes.len() as u32).to_le_bytes(),
                        bytes,
                    ]
                    .concat();
                    reply.extend(answer.repeat(
                        1 + usize::from(
                            is_trigger(bytes) && std::env::var("FAULT").unwrap() == "miscount",
                        ),
                    ));
                }
            }
            _ => reply.extend(b"null"),
        }
        if &header[..4] == b"TYPE" {
            reply.extend(
                format!(r#"{{"operations": [{}]}}"#, if is_ours { r#""unmarshal""# } else { "" })
                    .bytes(),
            );
        }
        send(&header[..4], &reply);
    }
}

fn campaign(codec: Arc<dyn Codec>) -> Campaign {
    let mut campaign = planted::campaign(vec![codec], TYPE, 1, ITERATIONS);
    campaign.limits = Limits { time: Duration::from_millis(400), memory: 64 << 20 };
    if std::env::var("FAULT").is_ok_and(|fault| !["spin", "spin-once", "sleep"].contains(&&*fault))
    {
        campaign.limits.time = Duration::from_secs(60);
    }
    campaign
}

fn run_campaign(place: &str, dir: &Path) {
    let role = supervise(Arc::default, || true).unwrap();
    let mut campaign = campaign(match (place, role) {
        (_, Role::Supervisor(status)) => std::process::exit(status.into()),
        ("child", _) => Arc::new(
            ChildCodec::from_command(&shell_words::join([
                std::env::current_exe().unwrap().to_str().unwrap(),
                "child",
            ]))
            .unwrap(),
        ),
        _ => library(),
    });
    campaign.is_supervised = role == Role::Campaign;
    let folder = ReportFolder::open(dir, KnownList::default(), 10).unwrap();
    let mut run = ReportFolder::latest_run(dir)
        .unwrap()
        .unwrap_or_else(|| folder.begin_run(BTreeMap::new(), Default::default()).unwrap());
    if role == Role::Recovery {
        campaign.recover(&mut run);
    }
    campaign.run(&folder, run, |_| ()).unwrap();
}

fn supervised_campaign(place: &str, fault: &str) -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["campaign", place, "."])
        .current_dir(dir.path())
        .env("FAULT", fault)
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{fault} in the {place}: {errors}");
    dir
}

fn a_failure_that_does_not_come_again_is_unreproduced(fault: &str, kind: Kind) {
    let dir = supervised_campaign("process", fault);
    let totals = ReportFolder::latest_run(dir.path()).unwrap().unwrap().totals;
    let [only] = &totals.findings.values().collect::<Vec<_>>()[..] else { panic!("one finding") };
    assert!(only.signature.is_unreproduced() && !only.known);
    assert_eq!((only.signature.kind, &*only.signature.codec), (kind, "fragile"));
}

fn main() {
    serve_if_asked(&[library()]);
    let arguments: Vec<String> = std::env::args().collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[1..] {
        ["child"] => return child(),
        ["campaign", place, dir] => return run_campaign(place, Path::new(dir)),
        ["--list", ..] => return,
        _ => {}
    }
    let (reference, mut bytes) = (campaign(library()), Vec::new());
    let mut generator = reference.inputs.generator();
    let triggers = (0..ITERATIONS)
        .filter(|index| (generator.generate(*index, &mut bytes), is_trigger(&bytes)).1)
        .count() as u64;
    assert!(triggers > 0);
    let cases: Vec<_> = IN_PROCESS
        .map(|case| ("process", case))
        .into_iter()
        .chain(IN_CHILD.map(|case| ("child", case)))
        .collect();
    for (place, (fault, kind, cause)) in &cases {
        let dir = supervised_campaign(place, fault);
        let [stored] = &StoredIssue::read_all(dir.path()).unwrap()[..] else {
            panic!("{fault} in the {place}: not one issue")
        };
        assert_eq!(
            (stored.issue.signature.kind, &*stored.issue.signature.cause, stored.issue.hits),
            (*kind, *cause, triggers),
            "{fault} in the {place}"
        );
        assert!(is_trigger(&stored.input().unwrap().1));
        let totals = ReportFolder::latest_run(dir.path()).unwrap().unwrap().totals;
        assert_eq!((totals.codecs["fragile"].inputs, totals.findings.len()), (ITERATIONS, 1));
        println!("test {fault} in the {place} ... ok");
    }
    a_failure_that_does_not_come_again_is_unreproduced("abort-once", Kind::Crash);
    a_failure_that_does_not_come_again_is_unreproduced("spin-once", Kind::Timeout);
    println!("supervision: {} passed, 0 failed", cases.len() + 2);
}
