//! Files as people save them.

use crate::{Folder, run, run_in};

/// The text as other editors, systems and PDF readers would give it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let texts = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("    ", "\t"),
        text.replace('ú', "u\u{301}"),
        text.replace(' ', "\u{a0}")
            .replace(" - ", " − ")
            .replace('\'', "′"),
        text.replace(" - ", " – ").replace('\'', "’"),
    ];
    let latin = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    texts
        .into_iter()
        .map(String::into_bytes)
        .chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), latin])
        .collect()
}

#[test]
fn programs_rule_files_traces_and_scripts_read_the_same() {
    let rules = "language mine extends l2-core\n# número\nrules\n    n1 > 0    n' = n1 - 1\n    --- OP+\n    n1 + n2, sigma, in, out --> n', sigma, in, out\n";
    let samples: [(&str, &[&str], &str); 4] = [
        (
            "let número' = 7 in // é\n    número' - 2;;\n",
            &["run", "f"],
            "5\n",
        ),
        (rules, &["run", "--lang", "./f", "-e", "5 + 0"], "4\n"),
        (
            "let número' = 7 in número' - 2\n--> 7 - 2    by E-LET2\n--> 5\n",
            &["grade", "f"],
            "1 of 1 correct\n",
        ),
        (
            "let número' = 7;;\n:step número' - 2\n",
            &[],
            "- : int = 5        1 step\n",
        ),
    ];
    for (text, arguments, ending) in samples {
        for bytes in variants(text) {
            let folder = Folder::new();
            let output = run_in(folder.write("f", &bytes).path(), arguments, &bytes);
            assert!(
                output.code == 0 && output.out.ends_with(ending),
                "{:?}: {output:?}",
                String::from_utf8_lossy(&bytes)
            );
        }
    }
}

#[test]
fn what_is_no_program_is_named() {
    let folder = Folder::new();
    folder
        .write("empty.l2", " \n")
        .write("notes.l2", "(* soon *)")
        .write("a.pdf", b"%PDF-1.4\n\0\x01\x02stream");
    folder.run(&["run", "empty.l2"]).says(1, "it is empty");
    folder.run(&["run", "notes.l2"]).says(1, "only comments");
    folder.run(&["run", "."]).says(2, "it is a folder");
    folder.run(&["run", "a.pdf"]).says(2, "binary file");
    folder
        .run(&["rules", "--lang", "empty.l2"])
        .says(1, "defines no language");
    folder.repl(":load empty.l2\n").says(1, "it is empty");
    run(&["run", "-e", "1", "--input", "5 2.5"]).says(2, "`2.5` is not an integer");
    run(&["run", "--lang", "l1", "-e", "1", "--store", "l:3"]).says(2, "cells are written as in");
    run(&["run", "--lang", "l1", "-e", "1", "--store", "l=1, l=2"]).says(2, "of its own");
    run(&["run", "--lang", "l0", "-e", "0", "--input", "1"]).says(2, "l0 has no input buffer");
}

#[test]
fn escape_bytes_do_not_reach_the_terminal() {
    let output = run(&["run", "-e", "1 + (* \u{1b}]0;title\u{7} *) \u{1b}[2J"]);
    assert!(
        output.code == 1 && !output.err.contains(['\u{1b}', '\u{7}']),
        "{output:?}"
    );
}

#[test]
fn a_script_that_loads_itself_stops() {
    Folder::new()
        .write("s", ":load s\n")
        .repl(":load s\n")
        .says(1, "loads itself");
}
