//! What can be checked of the exports with no other program. `.ci/exports` compiles and renders them.

use crate::{Folder, run};

const PROGRAM: &str = "let a_b = 7 in let número = a_b % 2 in número < 2";

#[test]
fn text_stays_text() {
    let trace = |format| run(&["trace", "-e", PROGRAM, "--format", format]).out;
    assert!(trace("latex").contains(r"número = a\_b \% 2"));
    assert!(trace("html").contains("número &lt; 2") && !trace("html").contains("http"));
    let folder = Folder::new();
    folder.write(
        "odd.rules",
        "language <script>\\x extends l0\nrules\n  --- </b>\"\\input&\n  succ true --> 0",
    );
    let odd = |format| {
        folder
            .run(&[
                "trace",
                "--lang",
                "odd.rules",
                "--untyped",
                "-e",
                "succ true",
                "--format",
                format,
            ])
            .out
    };
    assert_eq!(odd("html").matches("<script>").count(), 1);
    assert!(!odd("latex").contains("\\input&") && odd("dot").contains(r#"</b>\"\\input&amp;"#));
}

#[test]
fn export_writes_what_was_shown_last() {
    let folder = Folder::new();
    let script = "let r = new 1\n:trace !r + 1\n:export t.tex\n:export t.txt\n:why\n:export w.tex\n:export w.dot\n:export t.html 0..\n:store\n:export s.dot\n:rules IF1\n:export r.tex\n";
    assert_eq!(folder.repl(script).code, 0);
    assert!(
        folder.read("t.tex").contains("OP1, DEREF1")
            && folder.read("w.tex").contains("\\ssrule{OP+}")
            && folder.read("r.tex").contains("\\ssrule{IF1}")
    );
    assert!(
        folder.read("w.dot").contains("2 = 1 + 1")
            && folder.read("s.dot").contains("name0_0 -> n0")
    );
    assert_eq!(folder.read("t.html").matches("<section").count(), 3);
    folder.run(&["grade", "t.txt"]).says(0, "1 of 1 correct");
    folder.repl(":export t.tex").says(1, "nothing to export");
    folder.repl("1\n:export t.pdf").says(1, "end it with .tex");
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("t.html", "precious");
    let mut command = std::process::Command::new("sh");
    command
        .args([
            "-c",
            "trap '' XFSZ; ulimit -f 1; exec \"$0\"",
            crate::BINARY,
        ])
        .current_dir(folder.path());
    crate::finish(&mut command, b":trace 1 + 2\n:export t.html\n").says(1, "cannot write `t.html`");
    assert_eq!(
        (
            &*folder.read("t.html"),
            std::fs::read_dir(folder.path()).unwrap().count()
        ),
        ("precious", 1)
    );
}

#[test]
fn an_export_says_what_it_wrote_and_never_takes_something_older() {
    let folder = Folder::new();
    folder
        .repl("1 + 1\n:derive 2 < 3\n:export x.html")
        .says(0, "Wrote x.html: the derivation for `2 < 3`.");
    assert!(folder.read("x.html").contains("T-OP&lt;") && !folder.read("x.html").contains("1 + 1"));
    folder
        .repl(":config 1 + 1\n2 + 2 + 2\n:export x.txt")
        .says(0, "Wrote x.txt: steps 0 to 2 of the trace of `2 + 2 + 2`.");
    folder
        .repl(":rules IF1\n:step 1 + 1\n:export x.txt")
        .says(0, "Wrote x.txt: steps 0 to 1 of the trace of `1 + 1`.");
    folder
        .repl("new 1\n:store\n:export x.txt")
        .says(0, "Wrote x.txt: the store.");
    assert_eq!(folder.read("x.txt"), "@0 : ref int ↦ 1   unreachable\n");
    folder.repl("1 + 1\n:graph 2 + 2\n:export y.html").says(
        1,
        "what was shown last, the graph of `2 + 2`, cannot be written as html",
    );
    assert!(!folder.path().join("y.html").exists());
}

#[test]
fn a_range_gives_only_those_steps() {
    let sum = "1 + 2 + 3 + 4 + 5";
    let trace = |steps| run(&["trace", "-e", sum, "--steps", steps]);
    let middle = "    1 ⟶ ⟨3 + 3 + 4 + 5, {}, [], []⟩             by OP1, OP1, OP1, OP+\n    \
                      2 ⟶ ⟨6 + 4 + 5, {}, [], []⟩                 by OP1, OP1, OP+\n";
    assert_eq!((trace("1..2").code, &*trace("1..2").out), (0, middle));
    assert_eq!(
        trace("4..").out,
        "    4 ⟶ ⟨15, {}, [], []⟩                        by OP+\n// a value, after 4 steps\n"
    );
    assert_eq!(trace("4..9").out, trace("4..").out);
    trace("5..9").says(2, "there is no step 5: the run stops at step 4");
    trace("2..1").says(2, "write the first step and the last");

    let late = run(&[
        "trace",
        "-e",
        "while true do ()",
        "--steps",
        "30000..30001",
        "--format",
        "json",
    ]);
    let numbers: Vec<_> = late
        .json()
        .iter()
        .map(|line| line["step"].clone())
        .collect();
    assert_eq!((late.code, numbers), (0, vec![30000.into(), 30001.into()]));

    let folder = Folder::new();
    folder
        .repl(&format!(
            ":config {sum}\n:export a b.txt 1..2\n:export c.tex 1..2 --crop"
        ))
        .says(0, "Wrote a b.txt: steps 1 to 2");
    assert_eq!(folder.read("a b.txt"), middle);
    assert!(folder.read("c.tex").contains("\\pdfpagewidth"));
    run(&["trace", "-e", sum, "--crop"]).says(2, "use `--crop` with `--format latex`");
}

#[test]
fn a_rule_sheet_opens_with_the_grammar_and_sets_the_handouts_rules_apart() {
    for format in ["text", "latex", "html"] {
        let sheet = run(&[
            "rules",
            "--lang",
            "examples/functions.rules",
            "--format",
            format,
        ])
        .out;
        let order = [
            "::=",
            "Rules from the handout",
            "T-PRINT",
            "Rules that are not in the handout",
            "T-LOC",
            "Rules of functions",
            "BETA",
        ];
        let places = order.map(|text| {
            sheet
                .find(text)
                .unwrap_or_else(|| panic!("{format} lacks {text}"))
        });
        assert!(places.is_sorted(), "{format}: {places:?}");
    }
}

#[test]
fn the_pictures_and_the_page_keep_the_names_of_cells() {
    let picture = run(&["run", "examples/bubble.l2", "--format", "dot"]).out;
    assert!(
        picture.contains("name2_0 [shape=plaintext, label=\"j\\l\"]"),
        "{picture}"
    );
    let page = run(&[
        "trace",
        "examples/bubble.l2",
        "--steps",
        "30..30",
        "--format",
        "html",
    ])
    .out;
    assert!(page.contains("<tr><td><b>j</b></td><td>@2</td>"));
}
