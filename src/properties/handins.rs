//! Fuzzes the readers of documents. `FUZZ_ROUNDS=50 cargo test --lib handins` runs longer.

use std::io::{Cursor, Read, Write};

use fastrand::Rng;

use crate::base::Source;
use crate::engine::Engine;
use crate::exercises::verdict::Demands;
use crate::exercises::{grade, handin, transcription};
use crate::language::{Language, NoFiles};

const SAMPLES: [(&str, &[u8]); 8] = [
    ("a.md", include_bytes!("../../tests/handins/answers.md")),
    ("a.tex", include_bytes!("../../tests/handins/answers.tex")),
    (
        "a.html",
        include_bytes!("../../tests/handins/saved/mathml.html"),
    ),
    (
        "a.html",
        include_bytes!("../../tests/handins/saved/list-html.html"),
    ),
    (
        "a.docx",
        include_bytes!("../../tests/handins/saved/pandoc.docx"),
    ),
    (
        "a.docx",
        include_bytes!("../../tests/handins/saved/list-docx.docx"),
    ),
    (
        "a.odt",
        include_bytes!("../../tests/handins/saved/list-odt.odt"),
    ),
    ("a.txt", include_bytes!("../../tests/handins/layouts.txt")),
];

/// Pieces are dropped, doubled and moved. In XML only text and values change, so that it stays well formed.
fn mutated(text: &str, is_xml: bool, rng: &mut Rng) -> String {
    let mut pieces: Vec<&str> = text
        .split_inclusive(|c: char| {
            if is_xml {
                "\"><".contains(c)
            } else {
                !c.is_alphanumeric()
            }
        })
        .collect();
    for _ in 0..rng.usize(1..2 + pieces.len() / 20) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        let is_like = |piece: &str| !piece.contains('=') && piece.ends_with(['"', '<']);
        match rng.u8(..3) {
            _ if is_xml
                && !(is_like(pieces[at])
                    && is_like(pieces[other])
                    && pieces[at].chars().last() == pieces[other].chars().last()) => {}
            0 if !is_xml => pieces[at] = "",
            1 if !is_xml => pieces.insert(at, pieces[other]),
            _ => pieces.swap(at, other),
        }
    }
    pieces.concat()
}

fn with_parts_mutated(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in ["word/document.xml", "word/numbering.xml", "content.xml"] {
        let mut text = String::new();
        if let Ok(mut part) = archive.by_name(name) {
            part.read_to_string(&mut text).unwrap();
            writer
                .start_file(name, zip::write::SimpleFileOptions::default())
                .unwrap();
            writer
                .write_all(mutated(&text, true, rng).as_bytes())
                .unwrap();
        }
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn no_mutated_document_stops_its_reader() {
    let engine = Engine::new(Language::load("l2", &NoFiles).unwrap());
    let state = engine.empty_configuration();
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut rng = Rng::with_seed(3);
    let mut marked = 0;
    for (name, sample) in SAMPLES {
        for _ in 0..20 * rounds {
            let bytes = match std::str::from_utf8(sample) {
                Ok(text) => mutated(text, false, &mut rng).into_bytes(),
                Err(_) if rng.u8(..5) == 0 => sample[..rng.usize(..sample.len())].to_vec(),
                Err(_) => with_parts_mutated(sample, &mut rng),
            };
            for text in handin::open(name, &bytes)
                .into_iter()
                .filter_map(|file| file.text.ok())
            {
                let source = Source::new(name, &text);
                assert!(
                    !grade::file(&engine, source.clone(), &state, &[], Demands::STRICT).is_empty()
                );
                let read = transcription::alone(&engine, &state, &source);
                assert!(
                    !read.answers.is_empty() || !read.unread.is_empty(),
                    "{text}"
                );
                marked += 1;
            }
        }
    }
    assert!(
        marked > 100 * rounds,
        "only {marked} documents gave any text"
    );
}
