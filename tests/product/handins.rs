//! Hand-ins as they come. `tests/handins/make` saves the files with the programs that students use.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use crate::{Folder, ROOT, files_in, run};

const SHEET: &str = "tests/handins/sheet.txt";

fn marks(files: &[&str]) -> Vec<Value> {
    run(&[&["grade", "--sheet", SHEET, "--format", "json"], files].concat()).json()
}

/// Each problem's score, with `?` after it if it needs review.
fn cells(student: &Value) -> String {
    let cell = |problem: &Value| {
        format!(
            "{}{}",
            problem["score"],
            if problem["review"] == true { "?" } else { "" }
        )
    };
    student["problems"]
        .as_array()
        .unwrap()
        .iter()
        .map(cell)
        .collect::<Vec<_>>()
        .join(" ")
}

fn bytes(path: &str) -> Vec<u8> {
    std::fs::read(format!("{ROOT}/tests/handins/{path}")).unwrap()
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn one_answer_gets_the_same_mark_in_each_format() {
    let mut files = files_in("tests/handins/saved");
    files.extend(["md", "tex"].map(|format| format!("tests/handins/answers.{format}")));
    let class = marks(&files.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(class.len(), 14);
    for student in class {
        assert_eq!(cells(&student), "1 1 0.5", "{student}");
    }
}

#[test]
fn a_photo_or_a_scan_needs_review_and_says_why() {
    for (file, reason) in [
        ("photo.png", "is a picture"),
        ("scan.pdf", "a scan"),
        ("pasted.docx", "is a picture"),
    ] {
        let file = format!("tests/handins/{file}");
        assert_eq!(cells(&marks(&[&file])[0]), "0? 0? 0?");
        let output = run(&["grade", "--sheet", SHEET, &file]);
        output.says(1, reason);
        assert_eq!(output.err, "3 answers need review.\n");
    }
}

#[test]
fn a_zip_from_moodle_is_a_class() {
    let csv = run(&[
        "grade",
        "--sheet",
        SHEET,
        "tests/handins/moodle.zip",
        "--format",
        "csv",
    ])
    .out;
    assert_eq!(
        csv,
        "\u{feff}student,1,2,3,total,review\r\nAna Conceição,1,1,0.5,2.5,\r\nBia,0,0,0,0,1 2 3\r\n"
    );
}

#[test]
fn no_file_stops_the_class_or_writes_outside_its_folder() {
    let docx = bytes("saved/pandoc.docx");
    let nested = (0..5).fold(docx.clone(), |inner, _| zipped(&[("inner.zip", &inner)]));
    let deep = format!("{}{}", "<a>".repeat(100_000), "</a>".repeat(100_000));
    // The reader of PDFs panics on a page that shows text before it has a font.
    let panics = b"%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
        3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]/Contents 4 0 R>>endobj\n4 0 obj<</Length 12>>stream\nBT (a) Tj ET\nendstream endobj\n\
        xref\n0 5\n0000000000 65535 f \n0000000009 00000 n \n0000000052 00000 n \n0000000101 00000 n \n0000000175 00000 n \n\
        trailer<</Size 5/Root 1 0 R>>\nstartxref\n233\n%%EOF";
    let class = zipped(&[
        ("../../a right.docx", &docx),
        ("b cut.docx", &docx[..docx.len() / 2]),
        ("c bomb.txt", &vec![b' '; 65 << 20]),
        ("d nested.zip", &nested),
        (
            "e deep.docx",
            &zipped(&[("word/document.xml", deep.as_bytes())]),
        ),
        ("f loop.tex", b"\\def\\a{\\a\\a}\\a"),
        ("g panic.pdf", panics),
        (
            "h right.zip",
            &zipped(&[("x/lista.odt", &bytes("saved/libreoffice.odt"))]),
        ),
    ]);
    let folder = Folder::new();
    folder
        .write("in/class.zip", class)
        .write("sheet.txt", bytes("sheet.txt"));
    let class = folder
        .run(&[
            "grade",
            "--sheet",
            "sheet.txt",
            "in/class.zip",
            "--format",
            "json",
            "--feedback",
            "in/out",
        ])
        .json();
    let reasons = [
        None,
        Some("damaged"),
        Some("too large"),
        Some("levels"),
        Some("levels"),
        Some("too large"),
        Some("reader failed"),
        None,
    ];
    assert_eq!(class.len(), reasons.len());
    for (student, reason) in class.iter().zip(reasons) {
        assert_eq!(
            cells(student),
            if reason.is_some() {
                "0? 0? 0?"
            } else {
                "1 1 0.5"
            },
            "{student}"
        );
        assert!(
            student["unplaced"]
                .to_string()
                .contains(reason.unwrap_or("null")),
            "{student}"
        );
    }
    let count = |path: &str| std::fs::read_dir(folder.path().join(path)).unwrap().count();
    assert_eq!([".", "in", "in/out"].map(count), [2, 2, 8]);
}

#[test]
fn each_package_for_inferences_is_read() {
    let trees = [
        r"\begin{prooftree}\AxiomC{}\RightLabel{T-INT}\UnaryInfC{$\vdash 1 : int$}\AxiomC{}\RightLabel{\scriptsize(T-INT)}
          \UnaryInfC{$\vdash 2 : int$}\RightLabel{T-OP+}\BinaryInfC{$\vdash 1 + 2 : int$}\end{prooftree}",
        r"\usepackage{mathpartir}\begin{mathpar}\inferrule*[right=T-Op+]{\inferrule*[right=T-Int]{ }{\vdash 1 : int} \\
          \inferrule[T-Int]{ }{\vdash 2 : int}}{\vdash 1 + 2 : int}\end{mathpar}",
        r"\[\infer[\textsc{T-Op+}]{\vdash 1 + 2 : int}{\infer[T-Int]{\vdash 1 : int}{} & \infer[T-Int]{\vdash 2 : int}{}}\]",
    ];
    for tree in trees {
        let mark = Folder::new()
            .write("t.tex", tree)
            .run(&["grade", "t.tex", "--strict", "--format", "json"])
            .last_json();
        assert_eq!(
            mark,
            json!({ "file": "t.tex", "correct": true, "steps_right": 3, "score": 1, "review": false }),
            "{tree}"
        );
    }
}

#[test]
fn smallsteps_own_latex_and_trees_are_right() {
    let factorial = "let rec f = fn n => if n = 0 then 1 else n * f (n - 1) in f 1";
    let commands = [
        [
            "trace",
            "l2",
            "latex",
            "let n = new 2 in let product = new 1 in (while 1 < !n do (product := !product * !n; n := !n - 1); !product)",
        ],
        ["trace", "fun", "latex", factorial],
        ["derive", "fun", "latex", &format!("|- {factorial} : ?")],
        [
            "derive",
            "imp",
            "latex",
            "<x := 2; while 1 <= x do x := x - 1, {}> ==> ?",
        ],
        [
            "derive",
            "fun",
            "text",
            "|- let id = fn x => x in (id 1, id true) : ?",
        ],
        ["derive", "fun", "text", "fn f => fn x => f (f x)"],
        [
            "derive",
            "l2",
            "text",
            "let a = array(2, 0) in a[1] := length a",
        ],
    ];
    for [command, language, format, text] in commands {
        let written = run(&[command, "--lang", language, "--format", format, "-e", text]).out;
        let mark = Folder::new()
            .write("t", &written)
            .run(&[
                "grade", "t", "--lang", language, "--strict", "--format", "json",
            ])
            .last_json();
        assert_eq!(
            (&mark["score"], &mark["review"]),
            (&json!(1), &json!(false)),
            "{written}\n{mark}"
        );
    }
}

#[test]
fn what_is_read_back_gets_the_same_mark() {
    let read = run(&[
        "grade",
        "--read",
        "--sheet",
        SHEET,
        "tests/handins/saved/pandoc.docx",
    ]);
    assert_eq!(read.code, 0);
    snapshot!(read.out);
    let folder = Folder::new();
    folder
        .write("sheet.txt", bytes("sheet.txt"))
        .write("read.txt", &read.out);
    assert_eq!(
        cells(
            &folder
                .run(&[
                    "grade",
                    "--sheet",
                    "sheet.txt",
                    "read.txt",
                    "--format",
                    "json"
                ])
                .last_json()
        ),
        "1 1 0.5"
    );
    folder
        .write("t.txt", "1 + 2\n--> 3 +")
        .run(&["grade", "--read", "t.txt"])
        .says(1, "could not be read, at line 2: --> 3 +");
}

#[cfg(target_os = "linux")]
#[test]
fn a_wildcard_passes_over_a_name_that_is_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::new();
    folder.write("g/Ana.txt", "1 + 1\n--> 2");
    std::fs::write(
        folder
            .path()
            .join(std::ffi::OsStr::from_bytes(b"g/Jo\xe3o.txt")),
        "1 + 1\n--> 2",
    )
    .unwrap();
    folder.run(&["grade", "g/*.txt"]).says(0, "2 of 2 correct");
}

#[test]
fn a_false_line_among_the_equations_of_an_inferred_type_is_not_passed_over() {
    let written = run(&["derive", "--lang", "fun", "-e", "fn f => fn x => f (f x)"]).out;
    let folder = Folder::new();
    folder.write("t.fun", written.replace("X2 = X5", "X2 = X1"));
    let mark = folder
        .run(&["grade", "t.fun", "--format", "json"])
        .last_json();
    assert!(mark["review"] == true && mark["score"] != 1, "{mark}");
}
