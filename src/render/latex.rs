//! LaTeX that pdflatex compiles with the packages of any distribution, and that fits the page.

use super::latex_text::code;
pub use super::latex_text::escape;
use super::{PAGE, append};
use crate::base::{Limit, Note, deeper};
use crate::document::Paper;
use crate::explain::Size;
use crate::explain::sheet::Sheet;
use crate::explain::trace::Trace;
use crate::explain::tree::{Inference, Tree};
use crate::explain::view::{self, StepView};
use crate::grammar::{Coverage, Doc, Role, Style};

/// Characters of the typewriter face to a line.
const LINE: usize = 88;
/// A derivation that is wider or taller than this is cut into named parts.
const WIDEST: usize = 115;
const TALLEST: usize = 30;
/// The room for one term on a slide.
const SLIDE: Size = Size {
    columns: LINE - 2,
    rows: 4,
};

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{amssymb,graphicx}
\begin{document}
";

/// Sets the body in a box of its own size, and makes that box the page. It needs no package.
const CROPPED_START: &str = r"\newcommand{\ssfit}[1]{\mbox{\frenchspacing#1}}
\newcommand{\ssline}[1]{\hbox{\ssfit{\small\strut#1}}}
\newcommand{\ssblock}[1]{\hbox{\ssfit{\small#1}}\medskip}
\setbox8=\vbox\bgroup
";
const CROPPED_END: &str = r"\par\egroup
\pdfpagewidth=\dimexpr\wd8+8pt\relax \pdfpageheight=\dimexpr\ht8+\dp8+8pt\relax
\hoffset=\dimexpr4pt-1in\relax \voffset=\hoffset
\shipout\box8
";
/// TeX has no length above some 1,300 lines.
const MOST_CROPPED_LINES: usize = 1000;

const MACROS: &str = r"\providecommand{\ssfit}[1]{\begingroup\sbox0{\frenchspacing#1}\leavevmode
  \ifdim\wd0>\linewidth\resizebox{0.99\linewidth}{!}{\usebox0}\else\usebox0\fi\endgroup}
\providecommand{\ssline}[1]{\par\noindent\ssfit{\small\strut#1}\par}
\providecommand{\ssblock}[1]{\begin{center}\ssfit{\small#1}\end{center}\medskip}
\providecommand{\ssstack}[1]{\begin{tabular}[b]{@{}l@{}}#1\end{tabular}}
\providecommand{\ssrule}[3]{\begingroup\sbox2{\rule{0pt}{2.6ex}#3}%
  \begin{tabular}[b]{@{}c@{}}#2\\\hline\usebox2\end{tabular}%
  \raisebox{\dimexpr\ht2-0.5ex\relax}{\,\scriptsize\textsf{#1}}\endgroup}
";

pub fn page(body: &str, paper: Paper) -> Result<String, Limit> {
    let (start, advice, end) = match paper {
        Paper::A4 => ("", Note::LiftPage, String::new()),
        Paper::Cropped if body.lines().count() > MOST_CROPPED_LINES => {
            return Err(Limit::Cropped(MOST_CROPPED_LINES));
        }
        Paper::Cropped => (
            CROPPED_START,
            Note::LiftCropped,
            format!("% {}\n{CROPPED_END}", Note::LiftEnds),
        ),
    };
    Ok(format!(
        "{PREAMBLE}{start}% {advice}\n{MACROS}\n{body}{end}\\end{{document}}\n"
    ))
}

pub fn heading(text: &str) -> String {
    format!("\\section*{{\\ssfit{{{}}}}}\n", escape(text))
}

/// Lines of code that run on over pages.
pub fn lines(doc: &Doc) -> String {
    doc.cut_to(LINE)
        .iter()
        .map(|line| format!("\\ssline{{{}}}\n", code(line)))
        .collect()
}

/// The configuration and the chain of rules. A slide has them folded and counted, as a screen does.
fn step(view: &StepView, paper: Paper) -> (Doc, Doc) {
    if paper == Paper::A4 {
        return (view.whole(Style::WHOLE), Doc::plain(&view.rules.join(", ")));
    }
    let printer = view.printer(PAGE);
    let term = view
        .term_within(&printer, SLIDE)
        .unwrap_or_else(|| view.part(&printer, 0));
    let state =
        (1..view.configuration.0.len()).map(|part| view.fitted_part(&printer, part, SLIDE.columns));
    let parts: Vec<Doc> = std::iter::once(term).chain(state).collect();
    (
        view.engine.join_parts(&printer, &parts),
        view::chain(&view.rules, LINE),
    )
}

pub fn trace(trace: &Trace, paper: Paper) -> Result<String, Limit> {
    let mut body = String::new();
    let end = trace.each(|stage| {
        let view = stage.marked_view();
        let arrow = match view.leapt {
            Some(_) => "$\\longrightarrow^*$",
            None if view.rules.is_empty() => "",
            None => "$\\longrightarrow$",
        };
        let mut lead = format!(
            "\\makebox[2.5em][r]{{{}}}\\makebox[2.5em]{{{arrow}}}",
            view.number
        );
        let (configuration, mut chain) = step(&view, paper);
        if let Some(steps) = view.leapt {
            chain = Doc::plain(&Note::InSteps { steps }.to_string());
        }
        let parts = configuration.cut_to(LINE);
        let mut rows: Vec<String> = parts.iter().map(code).collect();
        let beside = parts
            .last()
            .is_some_and(|last| last.width() + chain.width() + 4 <= LINE);
        let chain_lines = if chain.as_str().is_empty() {
            vec![]
        } else {
            chain.cut_to(LINE)
        };
        for line in chain_lines {
            let names = format!("{{\\footnotesize\\textsf{{{}}}}}", escape(line.as_str()));
            match rows.last_mut() {
                Some(last) if beside => *last += &format!("\\qquad{names}"),
                _ => rows.push(format!("\\qquad{names}")),
            }
        }
        let printer = view.printer(PAGE);
        let legend = printer.legend([&configuration], Coverage::NewNames);
        printer.set_explained(&legend);
        for gloss in legend {
            let line = Doc::new(Role::Quiet, &format!("{} ", Note::Where)).then(&gloss.doc());
            let lines = line.cut_to(LINE);
            rows.extend(
                lines
                    .iter()
                    .map(|line| format!("{{\\footnotesize{}}}", code(line))),
            );
        }
        for row in rows {
            append(
                &mut body,
                &format!(
                    "\\ssline{{{}{row}}}\n",
                    std::mem::replace(&mut lead, "\\hspace*{5em}".to_owned())
                ),
            )?;
        }
        append(&mut body, "\\smallskip\n")
    })?;
    let ending = end.line().map(|line| {
        format!(
            "\\ssline{{\\hspace*{{5em}}\\textit{{{}}}}}\n",
            escape(&line)
        )
    });
    Ok(body + &ending.unwrap_or_default())
}

/// A judgment, on several lines if it is long, with its width and height.
fn judgment(node: &Inference) -> (String, usize, usize) {
    let lines = node.text.cut_to(LINE);
    let mut text = lines.iter().map(code).collect::<Vec<_>>().join("\\\\");
    if lines.len() > 1 {
        text = format!("\\ssstack{{{text}}}");
    }
    if let Some(fault) = &node.fault {
        text = format!(
            "\\fbox{{{text}\\quad\\textbf{{{}}}}}",
            escape(&fault.to_string())
        );
    }
    (
        text,
        lines.iter().map(Doc::width).max().unwrap_or(0)
            + node
                .fault
                .as_ref()
                .map_or(0, |fault| fault.to_string().len() + 4),
        lines.len(),
    )
}

/// The parts cut from a derivation. They are found from the leaves, and numbered from the root.
#[derive(Default)]
struct Parts {
    found: Vec<String>,
    total: usize,
}

/// A node with all that stands on it, but for the parts that go into `named`.
fn subtree(tree: &Tree, index: usize, named: &mut Parts) -> (String, usize, usize) {
    let node = &tree.nodes[index];
    let (conclusion, width, height) = judgment(node);
    let Some(rule) = &node.rule else {
        return (conclusion, width, height);
    };
    let mut premises: Vec<_> = node
        .premises
        .iter()
        .map(|&premise| deeper(|| subtree(tree, premise, named)))
        .collect();
    let mut detachable: Vec<usize> = (0..premises.len())
        .filter(|&at| tree.nodes[node.premises[at]].rule.is_some())
        .collect();
    loop {
        let total = premises
            .iter()
            .map(|(_, width, _)| width + 4)
            .sum::<usize>()
            .max(width)
            + rule.len();
        let tallest = premises
            .iter()
            .map(|(.., height)| *height)
            .max()
            .unwrap_or(0)
            + height
            + 1;
        detachable.sort_by_key(|&at| {
            if tallest > TALLEST {
                premises[at].2
            } else {
                premises[at].1
            }
        });
        let detached = if total > WIDEST || tallest > TALLEST {
            detachable.pop()
        } else {
            None
        };
        let Some(at) = detached else {
            let above: Vec<String> = premises.into_iter().map(|(text, ..)| text).collect();
            return (
                format!(
                    "\\ssrule{{{}}}{{%\n{}}}{{%\n{conclusion}}}",
                    escape(rule),
                    above.join("\\qquad\n")
                ),
                total,
                tallest,
            );
        };
        let name = format!(
            "$\\mathcal{{D}}_{{{}}}$",
            named.total.saturating_sub(named.found.len())
        );
        named.found.push(format!(
            "{name}:\\quad {}",
            std::mem::replace(&mut premises[at], (name.clone(), 4, 1)).0
        ));
    }
}

fn legend(tree: &Tree) -> String {
    tree.legend
        .iter()
        .enumerate()
        .map(|(index, line)| {
            let word = format!("{} ", Note::Where);
            lines(
                &Doc::plain(&if index == 0 {
                    word
                } else {
                    " ".repeat(word.len())
                })
                .then(line),
            )
        })
        .collect()
}

pub fn derivation(tree: &Tree) -> String {
    let mut counted = Parts::default();
    subtree(tree, 0, &mut counted);
    let mut parts = Parts {
        found: vec![],
        total: counted.found.len(),
    };
    let root = subtree(tree, 0, &mut parts).0;
    let centred = |part: &String| format!("\\ssblock{{{part}}}\n");
    std::iter::once(&root)
        .chain(parts.found.iter().rev())
        .map(centred)
        .collect::<String>()
        + &legend(tree)
}

fn rules(rules: &[Tree]) -> String {
    let (drawn, equations): (Vec<&Tree>, Vec<&Tree>) =
        rules.iter().partition(|rule| rule.nodes[0].rule.is_some());
    let drawn: Vec<String> = drawn
        .iter()
        .map(|rule| {
            format!(
                "\\ssfit{{\\small {}}}",
                subtree(rule, 0, &mut Parts::default()).0
            )
        })
        .collect();
    let equations: String = equations
        .iter()
        .map(|equation| lines(&equation.nodes[0].text) + &legend(equation))
        .collect();
    format!(
        "\\begin{{center}}\\lineskip=3ex\n{}\n\\end{{center}}\n{equations}",
        drawn.join("\\hskip 3em\n")
    )
}

/// A row of the grammar is what a sort is called, its metavariables, and its forms.
fn grammar_row(row: &[Doc]) -> String {
    let [description, names, forms] = row else {
        return String::new();
    };
    let mut lead = format!(
        "\\makebox[9em][l]{{\\textit{{{}}}}}\\makebox[4em][r]{{{}\\ }}",
        escape(description.as_str()),
        code(names)
    );
    let mut text = String::new();
    for line in forms.cut_to(LINE - 22) {
        text += &format!("\\ssline{{{lead}{}}}\n", code(&line));
        lead = "\\hspace*{13em}".to_owned();
    }
    text
}

pub fn sheet(sheet: &Sheet, paper: Paper) -> String {
    let mut body = String::new();
    if paper == Paper::Cropped && sheet.grammar.is_empty() {
        // A few rules for a slide need no title.
        let trees = sheet.groups.iter().flat_map(|group| &group.rules);
        return trees.map(derivation).collect();
    }
    body += &heading(&sheet.title);
    body.extend(sheet.grammar.iter().map(|row| grammar_row(row)));
    for group in &sheet.groups {
        body.extend(
            group
                .heading
                .as_ref()
                .map(|heading| format!("\\subsection*{{{}}}\n", escape(heading))),
        );
        body += &rules(&group.rules);
    }
    body
}
