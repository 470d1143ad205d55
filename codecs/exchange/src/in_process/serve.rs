//! A Rust library as a child: the child's side of the protocol.

use std::io::{self, BufWriter, Read, Write};

use serde_json::{Value, json};

use super::Exerciser;
use super::output::take_standard_output;
use crate::exchange::frames::{self, HEADER_SIZE, Tag};
use crate::exchange::{Answers, Case};
use crate::subject::Subject;

/// As a worker's, so that a type fits in both or in neither.
const STACK_SIZE: usize = 32 << 20;

/// Answers frames on standard input until it ends. `subject` gets a type's structure and name.
pub fn serve(
    name: &str,
    version: &str,
    subject: impl Fn(u128, &str) -> Option<Box<dyn Subject>> + Send,
) -> io::Result<()> {
    let hello = json!({"protocol": frames::VERSION, "name": name, "version": version});
    std::thread::scope(|scope| {
        let server = std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, move || answer_frames(&hello, &subject))?;
        server.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn answer_frames(
    hello: &Value,
    subject: &impl Fn(u128, &str) -> Option<Box<dyn Subject>>,
) -> io::Result<()> {
    let mut input = io::stdin().lock();
    let mut output = BufWriter::with_capacity(1 << 20, take_standard_output()?);
    let mut send = |tag: Tag, body: &[u8]| {
        output.write_all(&frames::header(tag, body.len()))?;
        output.write_all(body)?;
        output.flush()
    };
    send(frames::HELLO, hello.to_string().as_bytes())?;
    let mut exerciser = Exerciser::new(usize::MAX);
    let mut answers = Answers::default();
    let mut header = [0; HEADER_SIZE];
    let mut body = Vec::new();
    while input.read_exact(&mut header).is_ok() {
        let (tag, length) = frames::parse_header(header);
        body.resize(length, 0);
        input.read_exact(&mut body)?;
        match tag {
            frames::TYPE => {
                let request: Value = serde_json::from_slice(&body)?;
                let structure = request["type"]["structure"]
                    .as_str()
                    .and_then(|key| u128::from_str_radix(key, 16).ok());
                exerciser.memory_limit =
                    request["memory_limit"].as_u64().map_or(usize::MAX, |limit| limit as usize);
                let id = request["id"].as_u64().unwrap_or(0) as u32;
                let name = request["name"].as_str().unwrap_or_default();
                let operations = exerciser.bind(id, || subject(structure?, name));
                let names: Vec<_> = operations.iter().map(|operation| operation.name()).collect();
                send(tag, json!({"operations": names}).to_string().as_bytes())?;
            }
            frames::CASES => {
                answers.clear();
                let mut rest = &body[..];
                std::iter::from_fn(|| Case::take(&mut rest))
                    .for_each(|case| exerciser.run(&[case], &[], &mut answers));
                send(tag, &answers.0)?;
            }
            _ => send(tag, b"null")?,
        }
    }
    Ok(())
}
