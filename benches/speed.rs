//! Times whole processes: smallstep beside PLT Redex, Maude and OCaml, and then on its own.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const BINARY: &str = env!("CARGO_BIN_EXE_smallstep");
const RUNS: usize = 5;

fn sum(n: u64) -> String {
    format!(
        "let i : ref int = new 0 in let s : ref int = new 0 in (while !i < {n} do (s := !s + !i; i := !i + 1)); !s"
    )
}

fn chain(n: u64, link: &str) -> String {
    link.repeat(n as usize)
}

/// The median wall time in seconds, and what the command wrote. Its standard input is `input`.
fn time(words: &[&str], input: &str, runs: usize) -> (f64, String) {
    std::fs::write("input", input).unwrap();
    let finds_faults = words.contains(&"check") || words.contains(&"grade");
    let mut written = String::new();
    let mut times: Vec<f64> = (0..runs)
        .map(|_| {
            let mut command = Command::new(words[0]);
            command
                .args(&words[1..])
                .stdin(std::fs::File::open("input").unwrap());
            let start = Instant::now();
            let output = command.output().unwrap();
            let elapsed = start.elapsed().as_secs_f64();
            assert!(
                matches!(output.status.code(), Some(0 | 4))
                    || (output.status.code() == Some(1) && finds_faults),
                "{words:?}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            written = String::from_utf8_lossy(&output.stdout).into_owned();
            elapsed
        })
        .collect();
    times.sort_by(f64::total_cmp);
    (times[runs / 2], written)
}

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Smallstep,
    Ocaml,
    Maude,
    Redex,
}

impl Tool {
    fn name(self) -> &'static str {
        ["smallstep", "OCaml", "Maude", "PLT Redex"][self as usize]
    }

    fn is_ready(self) -> bool {
        let words: &[&str] = match self {
            Tool::Smallstep => return true,
            Tool::Ocaml => &["sh", "-c", "ocamlopt l2.ml -o l2 && ocamlopt fun.ml -o fun"],
            Tool::Maude => &["maude", "--version"],
            Tool::Redex => &["raco", "make", "l2.rkt"],
        };
        Command::new(words[0])
            .args(&words[1..])
            .output()
            .is_ok_and(|output| output.status.success())
    }

    /// The time for a workload of size `n`, less that at size 0. Every tool must give the right value.
    fn seconds(self, workload: &str, n: u64) -> f64 {
        let timed = |n: u64| {
            let size = n.to_string();
            let program = if workload == "sum" {
                sum(n)
            } else {
                format!("1{}", chain(n, " + 1"))
            };
            let (seconds, written) = match self {
                Tool::Smallstep => time(&[BINARY, "run", "-"], &program, RUNS),
                Tool::Ocaml => time(&["./l2", workload, &size], "", RUNS),
                Tool::Redex => time(&["racket", "l2.rkt", workload, &size], "", RUNS),
                Tool::Maude => {
                    let command = "ulimit -s unlimited; exec maude -no-banner l2.maude";
                    time(
                        &["sh", "-c", command],
                        &format!("red run(c({workload}({n}), empty), 0) .\n"),
                        RUNS,
                    )
                }
            };
            let value = if workload == "sum" {
                n * n.saturating_sub(1) / 2
            } else {
                n + 1
            };
            assert!(
                written.contains(&value.to_string()),
                "{} wrote {written}",
                self.name()
            );
            seconds
        };
        timed(n) - timed(0)
    }
}

fn beside_the_peers() {
    let sizes = [
        (Tool::Smallstep, 3_000_000),
        (Tool::Ocaml, 3_000_000),
        (Tool::Maude, 100_000),
        (Tool::Redex, 300),
    ];
    let (ready, missing): (Vec<_>, Vec<_>) =
        sizes.into_iter().partition(|(tool, _)| tool.is_ready());
    for (tool, _) in missing.iter() {
        println!("Skipped, because it is not installed: {}", tool.name());
    }
    println!("| `sum N` | N | steps a second | smallstep is |\n|---|---|---|---|");
    let rates: Vec<f64> = ready
        .iter()
        .map(|&(tool, n)| (13 * n) as f64 / tool.seconds("sum", n))
        .collect();
    for ((tool, n), rate) in ready.iter().zip(&rates) {
        println!(
            "| {} | {n} | {rate:.0} | {:.2} times as fast |",
            tool.name(),
            rates[0] / rate
        );
    }
    println!("\n| `deep 10000` | milliseconds | smallstep is |\n|---|---|---|");
    let ours = Tool::Smallstep.seconds("deep", 10_000);
    println!("| smallstep | {:.0} | |", ours * 1e3);
    if ready.iter().any(|(tool, _)| *tool == Tool::Ocaml) {
        let theirs = Tool::Ocaml.seconds("deep", 10_000);
        println!(
            "| OCaml | {:.0} | {:.1} times as fast |",
            theirs * 1e3,
            theirs / ours
        );
    }
}

const FUNCTIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/functions.rules");

fn fibonacci(n: u64) -> String {
    format!(
        "let rec f : int -> int = fn n : int => if n < 2 then n else f (n - 1) + f (n - 2) in f {n}"
    )
}

/// The seconds that a program takes to reach a value, less those of `0`, and its last line of JSON.
fn running(language: &str, program: &str) -> (f64, serde_json::Value) {
    let words = [BINARY, "run", "-", "--lang", language, "--format", "json"];
    let (seconds, written) = time(&words, program, RUNS);
    (
        seconds - time(&words, "0", RUNS).0,
        serde_json::from_str(&written).unwrap(),
    )
}

fn recursion() {
    if !Tool::Ocaml.is_ready() {
        return println!("Recursion is skipped, because OCaml is not installed");
    }
    let (theirs, written) = time(&["./fun", "27"], "", RUNS);
    println!("\n| Fibonacci of 27 | steps a second | times OCaml |\n|---|---|---|");
    let mut steps = 0.0;
    for (name, language) in [("`examples/functions.rules`", FUNCTIONS), ("`fun`", "fun")] {
        let (ours, ending) = running(language, &fibonacci(27));
        assert_eq!(
            written,
            format!(
                "{} in {} steps\n",
                ending["term"].as_str().unwrap(),
                ending["steps"]
            )
        );
        steps = ending["steps"].as_f64().unwrap();
        println!("| {name} | {:.0} | {:.2} |", steps / ours, theirs / ours);
    }
    println!("| OCaml | {:.0} | |", steps / theirs);
}

/// One language, written with evaluation contexts and with congruence rules.
fn contexts() {
    let path = |name| {
        format!(
            "{}/benches/languages/{name}.rules",
            env!("CARGO_MANIFEST_DIR")
        )
    };
    let twice = "(λf. λx. f (f x))";
    let counting = format!("(λg. g (g (g (g (g (g (g (g (λn. n + 1))))))))) ({twice} {twice}) 0");
    let programs = [
        ("Church numerals that count to 65,536", counting),
        ("a chain of 9,000 `+`", chain(9000, "1 + ") + "1"),
        ("a chain of 90,000 `+`", chain(90_000, "1 + ") + "1"),
    ];
    println!("\n| Milliseconds | congruence rules | contexts | Ratio |\n|---|---|---|---|");
    for (name, program) in programs {
        let (by_rules, ending) = running(&path("congruence"), &program);
        let (by_contexts, same) = running(&path("contexts"), &program);
        assert!(ending["status"] == "value" && ending == same, "{name}");
        println!(
            "| {name} | {:.0} | {:.0} | {:.2} |",
            by_rules * 1e3,
            by_contexts * 1e3,
            by_contexts / by_rules
        );
    }
}

fn check() {
    println!("\n| Command | seconds |\n|---|---|");
    let languages = [
        "l2",
        "l2-core",
        "l1",
        "l0",
        "imp",
        "ssm",
        "ssm2",
        "fun",
        "lambda",
        "full-beta",
        "closures",
        "while-big",
        "let-poly",
        "records",
        "system-f",
        "control",
        "examples/functions.rules",
        "examples/parallel.rules",
    ];
    for language in languages {
        let path = format!("{}/{language}", env!("CARGO_MANIFEST_DIR"));
        let locator = if language.contains('/') {
            &path
        } else {
            language
        };
        let (seconds, reports) = time(&[BINARY, "check", "--lang", locator], "", 3);
        assert!(!reports.is_empty(), "{language} does not load");
        println!("| `check --lang {language}` | {seconds:.1} |");
    }
    println!(
        "| `check --against l2` | {:.1} |",
        time(&[BINARY, "check", "--against", "l2"], "", 3).0
    );
}

/// Holds each of the tests' claims to its verdict on ten seeds, and gives the slowest with each verdict.
fn claims() {
    let mut slowest = std::collections::BTreeMap::<String, f64>::new();
    for line in include_str!("../tests/cases/checking/claims.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let [language, claim, verdict] =
            ["lang", "claim", "verdict"].map(|field| case[field].as_str().unwrap());
        let on_seed = |seed: u64| {
            let seed = seed.to_string();
            let words = [
                BINARY, "check", "--lang", language, "-e", claim, "--seed", &seed, "--format",
                "json",
            ];
            let (seconds, report) = time(&words, "", 1);
            assert!(
                report.contains(&format!("\"verdict\":\"{verdict}\"")),
                "{report}"
            );
            seconds
        };
        let mut times: Vec<f64> = (0..10).map(on_seed).collect();
        times.sort_by(f64::total_cmp);
        let most = slowest.entry(verdict.to_owned()).or_default();
        *most = most.max(times[times.len() / 2]);
    }
    for (verdict, seconds) in slowest {
        println!("| `check -e`, for the slowest claim that {verdict} | {seconds:.1} |");
    }
}

fn proofs() {
    println!("\n| Milliseconds | determinism | progress | preservation |\n|---|---|---|---|");
    let cell = |language, theorem| {
        let (seconds, output) = time(&[BINARY, "prove", theorem, "--lang", language], "", 5);
        assert!(output.contains(&format!("{theorem}: proved")));
        format!("{:.0}", seconds * 1000.0)
    };
    for language in ["l0", "l1", "l2-core", "l2"] {
        let cells =
            ["determinism", "progress", "preservation"].map(|theorem| cell(language, theorem));
        println!("| `{language}` | {} |", cells.join(" | "));
    }
    for language in [
        "imp", "ssm", "ssm2", "lambda", "fun", "let-poly", "system-f",
    ] {
        println!("| `{language}` | {} | | |", cell(language, "determinism"));
    }
}

/// Each of 200 students hands in the key to 10 problems, with one line left out.
fn class() {
    let (_, sheet) = time(
        &[
            BINARY, "exercise", "--count", "10", "--seed", "1", "--key", "key.txt",
        ],
        "",
        1,
    );
    std::fs::write("sheet.txt", sheet).unwrap();
    std::fs::create_dir("class").unwrap();
    let key = std::fs::read_to_string("key.txt").unwrap();
    for student in 0..200 {
        let mut lines: Vec<&str> = key.lines().collect();
        lines.remove(student % lines.len());
        std::fs::write(format!("class/{student}.txt"), lines.join("\n")).unwrap();
    }
    let (seconds, table) = time(
        &[
            BINARY,
            "grade",
            "--sheet",
            "sheet.txt",
            "class",
            "--format",
            "csv",
        ],
        "",
        3,
    );
    assert_eq!(table.lines().count(), 201);
    println!("| `grade`, for 200 students with 10 problems each | {seconds:.1} |");
    class_in_word_files();
}

/// The same answers, saved by pandoc as Word files, in one zip.
fn class_in_word_files() {
    let mut archive = zip::ZipWriter::new(std::fs::File::create("class.zip").unwrap());
    for student in 0..200 {
        let text = std::fs::read_to_string(format!("class/{student}.txt")).unwrap();
        std::fs::write("answer.md", format!("```\n{text}\n```\n")).unwrap();
        let saved = Command::new("pandoc")
            .args(["answer.md", "-o", "answer.docx"])
            .status();
        if !saved.is_ok_and(|status| status.success()) {
            return println!(
                "| `grade`, for the same as Word files in a zip | pandoc is not installed |"
            );
        }
        archive
            .start_file(
                format!("{student}.docx"),
                zip::write::SimpleFileOptions::default(),
            )
            .unwrap();
        archive
            .write_all(&std::fs::read("answer.docx").unwrap())
            .unwrap();
    }
    archive.finish().unwrap();
    let (seconds, table) = time(
        &[
            BINARY,
            "grade",
            "--sheet",
            "sheet.txt",
            "class.zip",
            "--format",
            "csv",
        ],
        "",
        3,
    );
    assert_eq!(table.lines().count(), 201);
    println!("| `grade`, for the same as Word files in a zip | {seconds:.1} |");
}

/// Enters `setup` and then `entry` in one session. Gives the seconds that `entry` took, and the peak memory.
fn in_session(setup: &str, entry: &str) -> (f64, String) {
    let mut child = Command::new(BINARY)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut answered = |text: &str| {
        let start = Instant::now();
        input
            .write_all(format!("{text}\n:env\n").as_bytes())
            .unwrap();
        assert!(lines.any(|line| line.unwrap().contains("no bindings")));
        start.elapsed().as_secs_f64()
    };
    answered(setup);
    let seconds = answered(entry);
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .trim()
            .strip_suffix(" kB")?
            .parse::<f64>()
            .ok()
    });
    drop(input);
    child.wait().unwrap();
    (
        seconds,
        peak.map_or("not measured on this system".to_owned(), |kilobytes| {
            format!("{:.1} MB", kilobytes / 1e3)
        }),
    )
}

/// A run in the REPL with a stop that it never meets, beside the same run with none.
fn stops() {
    let counting = format!("let never = new 0 in {}", sum(700_000));
    let recursive = format!("let never = fn x => x in {}", fibonacci(26));
    let runs = [
        ("`sum`", "l2", &counting, ":set names on"),
        ("`sum`", "l2", &counting, ":break OP/ZERO"),
        ("`sum`", "l2", &counting, ":watch never"),
        ("Fibonacci", "fun", &recursive, ":set names on"),
        ("Fibonacci", "fun", &recursive, ":break E-OP/ZERO"),
        ("Fibonacci", "fun", &recursive, ":break never"),
    ];
    println!("\n| Run | With | Times as long as without |\n|---|---|---|");
    for (name, language, program, command) in runs {
        let seconds = |command: &str| {
            // The first steps make the cell that is watched.
            let script = format!(":config {program}\n:goto 2\n{command}\n:run\n");
            let (seconds, written) = time(&[BINARY, "--lang", language], &script, 2 * RUNS + 1);
            assert!(
                written.lines().last().unwrap().starts_with("- : int"),
                "{written}"
            );
            seconds
        };
        println!(
            "| {name} | `{command}` | {:.1} |",
            seconds(command) / seconds(":env")
        );
    }
}

/// What each evaluator earns. Each works on top of those before it, and the last is the one in use.
fn evaluators() {
    let counting = sum(1_000_000);
    let recursive = fibonacci(24);
    let runs = [
        ("`sum`", "l2", counting.as_str()),
        (
            "the sum in IMP",
            "imp",
            "i := 0; s := 0; while i <= 1000000 do (s := s + i; i := i + 1)",
        ),
        (
            "the sum with `for`",
            "l2",
            "let s = new 0 in for i = 1 to 2000000 do s := !s + i",
        ),
        (
            "Collatz: nested loops that branch",
            "l2",
            "for k = 1 to 10000 do (let n = new k in
             while !n <> 1 do if !n % 2 = 0 then n := !n / 2 else n := 3 * !n + 1)",
        ),
        (
            "updates of an array",
            "l2",
            "let a = array(1000, 0) in for i = 1 to 500000 do a[i % 1000] := a[i % 1000] + 1",
        ),
        (
            "Fibonacci by recursion, in `examples/functions.rules`",
            FUNCTIONS,
            &recursive,
        ),
    ];
    println!(
        "\n| Steps a second | solver | machine | shortcuts | automaton |\n|---|---|---|---|---|"
    );
    for (name, language, program) in runs {
        let rate = |(evaluator, most_steps): (&str, &str)| {
            let setting = format!("SMALLSTEP_EVALUATOR={evaluator}");
            let words = [
                "env",
                &setting,
                BINARY,
                "run",
                "-",
                "--lang",
                language,
                "--format",
                "json",
                "--max-steps",
                most_steps,
            ];
            let (seconds, written) = time(&words, program, RUNS);
            let ending: serde_json::Value = serde_json::from_str(&written).unwrap();
            assert!(
                ending["status"] == "value" || ending["status"] == "limit",
                "{name}"
            );
            format!("{:.0}", ending["steps"].as_f64().unwrap() / seconds)
        };
        // The slower ones are stopped early, to keep the benchmark short.
        let evaluators = [
            ("solver", "100000"),
            ("machine", "3000000"),
            ("shortcuts", "none"),
            ("automaton", "none"),
        ];
        println!("| {name} | {} |", evaluators.map(rate).join(" | "));
    }
}

fn start_and_history() {
    println!("\n| Measure | Result |\n|---|---|");
    println!(
        "| start to first result | {:.1} ms |",
        time(&[BINARY, "run", "-e", "1 + 1"], "", 201).0 * 1e3
    );
    println!(
        "| the same in Portuguese | {:.1} ms |",
        time(
            &[BINARY, "run", "-e", "1 + 1", "--locale", "pt-BR"],
            "",
            201
        )
        .0 * 1e3
    );
    println!(
        "| of which `--version` alone takes | {:.1} ms |",
        time(&[BINARY, "--version"], "", 201).0 * 1e3
    );
    println!(
        "| peak memory over 100 million steps | {} |",
        in_session(
            &format!(":set limit 100000000\n{}", sum(10_000_000)),
            ":config"
        )
        .1
    );
    let (seconds, memory) = in_session(&sum(10_000_000), ":back");
    println!(
        "| `:back` after 10 million steps | {:.1} ms |\n| peak memory of that session | {memory} |",
        seconds * 1e3
    );
}

fn growth() {
    type Workload = (&'static str, u64, bool, fn(u64) -> String);
    let workloads: [Workload; 11] = [
        ("chain of `let`", 9000, true, |n| {
            format!(
                "let x0 = 0 in {} x{n}",
                (0..n)
                    .map(|i| format!("let x{} = x{i} + 1 in\n", i + 1))
                    .collect::<String>()
            )
        }),
        ("chain of `let`, all used at its end", 4500, true, |n| {
            let uses: String = (0..n).map(|i| format!(" + x{i}")).collect();
            (0..n)
                .map(|i| format!("let x{i} = {i} in\n"))
                .collect::<String>()
                + "0"
                + &uses
        }),
        ("chain of `;`", 9000, true, |n| chain(n, "print 1; ") + "()"),
        ("chain of `+`", 9000, true, |n| chain(n, "1 + ") + "1"),
        ("nested `=`", 9000, true, |n| {
            chain(n, "true = (") + "true" + &chain(n, ")")
        }),
        ("nested `if (`", 9000, true, |n| {
            chain(n, "if (") + "true" + &chain(n, ") then true else false")
        }),
        ("loop over an array", 50_000, false, |n| {
            format!("let a = array({n}, 1) in for i = 1 to {n} - 1 do a[i] := a[i - 1] + 1")
        }),
        ("many `new`s", 50_000, false, |n| {
            format!("for i = 1 to {n} do new i := 0")
        }),
        ("long output", 50_000, false, |n| {
            format!("for i = 1 to {n} do print i")
        }),
        ("definitions into the REPL", 1000, false, |n| {
            "let x0 = 0\n".to_owned()
                + &(1..n)
                    .map(|i| format!("let x{i} = x0 + x{}\n", i / 2))
                    .collect::<String>()
        }),
        ("lines into the REPL", 1000, false, |n| {
            format!("let r = new 0 in\n{}!r\n", chain(n, "r := !r + 1;\n"))
        }),
    ];
    println!(
        "\n| Workload | Command | N | ms at N | ms at 10 N | Ratio |\n|---|---|---|---|---|---|"
    );
    for (name, n, also_printed, text) in workloads {
        let main: (&str, &[&str]) = if name.contains("REPL") {
            ("the REPL", &[BINARY])
        } else {
            ("`run`", &[BINARY, "run", "-"])
        };
        let printing: (&str, &[&str]) = (
            "`trace`, 1 step",
            &[BINARY, "trace", "-", "--max-steps", "1"],
        );
        for (label, words) in std::iter::once(main).chain(also_printed.then_some(printing)) {
            let start = time(words, "0", RUNS).0;
            let [small, large] = [n, 10 * n].map(|n| time(words, &text(n), RUNS).0 - start);
            println!(
                "| {name} | {label} | {n} | {:.0} | {:.0} | {:.1} |",
                small * 1e3,
                large * 1e3,
                large / small
            );
        }
    }
}

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    for name in ["l2.ml", "fun.ml", "l2.maude", "l2.rkt"] {
        std::fs::copy(
            Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("benches/peers")
                .join(name),
            scratch.path().join(name),
        )
        .unwrap();
    }
    std::env::set_current_dir(scratch.path()).unwrap();
    let parts: [(&str, fn()); 11] = [
        ("peers", beside_the_peers),
        ("recursion", recursion),
        ("stops", stops),
        ("contexts", contexts),
        ("check", check),
        ("claims", claims),
        ("proofs", proofs),
        ("class", class),
        ("evaluators", evaluators),
        ("start", start_and_history),
        ("growth", growth),
    ];
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    for (name, measure) in parts {
        if named.is_empty() || named.iter().any(|word| word == name) {
            measure();
        }
    }
}
