//! What each byte of an input is, as far as the input can be read.

use std::ops::Range;

use sszdiff_schema::{Kind, OFFSET_SIZE, Rule, Type};

use crate::View;
use crate::validate::{Limits, check_own};

/// Bytes that play one part in an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// Empty where the offence is that bytes are missing.
    pub range: Range<usize>,
    /// A field's path, such as `body.graffiti`, or a part of the encoding, such as `offset of body`.
    pub label: String,
    /// Whether these bytes break the first rule that the input breaks.
    pub offending: bool,
}

/// Spans that cover `window` of the input, in order.
pub fn annotate(ty: &Type, bytes: &[u8], window: Range<usize>) -> Vec<Span> {
    let mut annotator = Annotator { window, spans: Vec::new() };
    annotator.visit(View { ty, bytes }, 0, "");
    let mut spans = annotator.spans;
    spans.sort_by_key(|span| span.range.start);
    let Err(violation) = View::new(ty, bytes) else { return spans };
    let enclosing = violation.enclosing(ty, bytes);
    let culprit = enclosing.last().map_or(bytes, |(_, culprit)| culprit).as_ptr_range();
    let at = violation.offset;
    let end = culprit.end as usize - bytes.as_ptr() as usize;
    let offence = match violation.rule {
        Rule::TrailingBytes | Rule::ListLimit | Rule::PartialElement | Rule::UnionNonePayload => {
            at..end
        }
        rule if rule.name().starts_with("offset") => at..at + OFFSET_SIZE,
        _ => at..end.min(at + 1),
    };
    let mut marked = Vec::new();
    for Span { range, label, .. } in spans {
        let [from, to] =
            [offence.start, offence.end].map(|edge| edge.clamp(range.start, range.end));
        let pieces = [(range.start..from, false), (from..to, true), (to..range.end, false)];
        let pieces = pieces.into_iter().filter(|(range, _)| !range.is_empty());
        marked.extend(pieces.map(|(range, offending)| Span {
            range,
            label: label.clone(),
            offending,
        }));
    }
    if offence.is_empty() {
        let index = marked.partition_point(|span| span.range.start < at);
        marked
            .insert(index, Span { range: offence, label: "missing bytes".into(), offending: true });
    }
    marked
}

struct Annotator {
    window: Range<usize>,
    spans: Vec<Span>,
}

impl Annotator {
    fn add(&mut self, range: Range<usize>, role: &str, path: &str) {
        let range = range.start.max(self.window.start)..range.end.min(self.window.end);
        let path = if path.is_empty() { "value" } else { path.trim_start_matches('.') };
        if !range.is_empty() {
            self.spans.push(Span { range, label: format!("{role}{path}"), offending: false });
        }
    }

    fn visit(&mut self, view: View, start: usize, path: &str) {
        let ty = view.ty;
        let end = start + view.bytes.len();
        if end <= self.window.start || start >= self.window.end {
            return;
        }
        let is_readable = check_own(view, Limits::Ignored).is_ok();
        let part_path = |index| path.to_string() + &view.step_name(index);
        match ty.kind() {
            Kind::Container(container) if !is_readable => {
                for (index, (field, slot)) in container.fields.iter().zip(ty.slots()).enumerate() {
                    let (role, size) = field
                        .ty
                        .fixed_size()
                        .map_or(("offset of ", OFFSET_SIZE), |size| ("", size));
                    self.add(
                        start + slot.at..end.min(start + slot.at + size),
                        role,
                        &part_path(index),
                    );
                }
                return self.add(start + ty.fixed_part()..end, "rest of ", path);
            }
            Kind::Union(_) if end > start => {
                self.add(start..start + 1, "selector of ", path);
                if !is_readable {
                    return self.add(start + 1..end, "rest of ", path);
                }
            }
            Kind::Vector { element, .. } | Kind::List { element, .. }
                if is_readable && !element.is_basic() => {}
            Kind::Container(_) => {}
            _ => return self.add(start..end, "", path),
        }
        for (index, at) in view.offsets() {
            self.add(start + at..start + at + OFFSET_SIZE, "offset of ", &part_path(index));
        }
        for index in 0..view.part_count() {
            self.visit(view.part(index), start + view.locate(index).1.start, &part_path(index));
        }
    }
}
