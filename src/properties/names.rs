//! Names change only the printing: a reader who writes each name out again gets exactly the real term.

use std::rc::Rc;

use super::{engine, engines_with_steps, parsed, programs};
use crate::base::Source;
use crate::engine::{Engine, NoIo, Run, Stop, Stops};
use crate::explain::syntax;
use crate::grammar::{Coverage, Doc, Glossary, Marks, Role, Style};
use crate::language::{BUILTIN, Configuration};
use crate::term::{SortId, Symbol, Term};

fn read(engine: &Engine, glossary: &Glossary, text: &str, sort: SortId) -> Option<Term> {
    let cell = |name| glossary.cell_called(name);
    let source = syntax::with_cell_numbers(engine, &Source::new("printed", text), &cell).ok()?;
    engine.parse_term(&source, engine.grammar.want(sort)).ok()
}

/// Parses the text as a student would read it, and only then puts each function in place of its name. A name
/// that was printed under a binder of its own would be taken for that variable.
fn read_back(engine: &Engine, glossary: &Glossary, doc: &Doc, sort: SortId) -> Option<Term> {
    let Some(mut term) = read(engine, glossary, doc.as_str(), sort) else {
        // Where the grammar has only values, as in a store, the names are written out in the text.
        let piece = |(text, role, _): (&str, Role, _)| match glossary.meaning(text) {
            Some(function) if role == Role::Abbreviation => {
                format!("({})", engine.printer(Style::WHOLE).text(&function))
            }
            _ => text.to_owned(),
        };
        return read(
            engine,
            glossary,
            &doc.pieces().map(piece).collect::<String>(),
            sort,
        );
    };
    for (name, role, _) in doc.pieces() {
        if role == Role::Abbreviation {
            let function = glossary.meaning(name)?;
            let name = Symbol::new(name).within(function.defined_name()?.namespace());
            term = engine.signature().substitute(&function, name, &term);
        }
    }
    Some(term)
}

/// Gives the text of each step's term. All are printed before any is read back, so a name that came to stand
/// for something else on the way is caught too.
fn check_run(engine: &Rc<Engine>, start: &Configuration, most_steps: u64) -> Vec<String> {
    let first = Glossary::new(start.part(engine.semantics.store));
    let sorts = &engine.semantics.parts;
    let mut printed: Vec<(Doc, SortId, Term)> = Vec::new();
    let mut terms = Vec::new();
    let mut run = Run::new(engine, start);
    loop {
        let configuration = run.configuration();
        let glossary = first.at(configuration.part(engine.semantics.store));
        let printer = engine.printer(Style::WHOLE.with_glossary(Some(&glossary)));
        for (part, real) in configuration.0.iter().enumerate() {
            let doc = engine.part_doc(&printer, &configuration, part, Marks::default());
            let legend = printer.legend([&doc], Coverage::NewFunctions);
            printer.set_explained(&legend);
            for gloss in legend {
                let function = glossary.meaning(&gloss.name).unwrap();
                printed.push((gloss.meaning, engine.semantics.term_sort(), function));
            }
            if part == 0 {
                terms.push(doc.as_str().to_owned());
            }
            printed.push((doc, sorts[part], real.clone()));
        }
        if run.step() == most_steps || run.advance(1, &mut NoIo, &Stops::default()) != Stop::Arrived
        {
            break;
        }
    }
    for (doc, sort, real) in printed {
        let read = read_back(engine, &first, &doc, sort)
            .unwrap_or_else(|| panic!("{}: `{}` cannot be read", engine.name, doc.as_str()));
        assert!(
            read == real,
            "{}: `{}` reads back as `{}`, not `{}`",
            engine.name,
            doc.as_str(),
            engine.printer(Style::WHOLE).text(&read),
            engine.printer(Style::WHOLE).text(&real),
        );
    }
    terms
}

#[test]
fn names_written_out_give_the_real_term_in_every_language() {
    let mut shortened = 0;
    for engine in engines_with_steps() {
        for start in programs(&engine, 400) {
            let terms = check_run(&engine, &start, 12);
            let last = Run::new(&engine, &start).at(12).configuration();
            shortened +=
                usize::from(terms[terms.len() - 1] != engine.part_text(&last, 0, Style::WHOLE));
        }
    }
    assert!(shortened > 20, "only {shortened} runs had a name");
}

/// Checks every step of the program, and that some step is shown as `expected`.
fn assert_shows(language: &str, program: &str, expected: &str) {
    let builtin = BUILTIN.iter().find(|builtin| builtin.name == language);
    let engine = engine(builtin.unwrap().text);
    let terms = check_run(&engine, &parsed(&engine, program), 300);
    assert!(terms.iter().any(|term| term == expected), "{terms:#?}");
}

#[test]
fn a_definition_that_hides_another_gets_a_name_of_its_own() {
    let program =
        "let f = fn x => x + 1 in let g = fn y => f y in let f = fn z => g z in (f 1, g 2)";
    assert_shows("fun", program, "(f_2 1, g 2)");
}

#[test]
fn a_function_is_written_out_under_a_binder_of_its_name() {
    let program = "let f = fn x => x in (fn g => fn f => g f) f";
    assert_shows("fun", program, "fn f => (fn x => x) f");
}

#[test]
fn two_closures_of_one_function_have_two_names() {
    let program = "let adder = fn n => let add = fn x => x + n in add in (adder 1, adder 2)";
    assert_shows("fun", program, "(add, add_2)");
}

#[test]
fn a_function_keeps_its_name_when_it_is_passed_under_another() {
    let program =
        "let double = fn n => 2 * n in let twice = fn f => fn x => f (f x) in twice double 1";
    assert_shows("fun", program, "double (double 1)");
}

#[test]
fn each_turn_of_a_loop_names_its_own_cell() {
    let program = "let i = new 0 in while !i < 2 do (let j = new !i in i := !j + 1)";
    let rest = "while !@i < 2 do let j = new !@i in @i := !j + 1";
    assert_shows("l2", program, &format!("@i := !@j + 1; {rest}"));
    assert_shows("l2", program, &format!("@i := !@j_2 + 1; {rest}"));
}

#[test]
fn recursion_reads_as_in_a_book() {
    let line = "(1 :: 2 * 2 :: map (fn n => n * n) [3], map (fn n => n % 2 = 0) [1, 2, 3])";
    assert_shows("fun", include_str!("../../examples/map.fun"), line);
}
