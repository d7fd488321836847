//! LaTeX that pdflatex compiles with the packages of any distribution, and that fits the page.

use std::fmt::Write;

use super::{PAGE, append};
use crate::base::{Limit, deeper};
use crate::explain::trace::Trace;
use crate::explain::tree::{Node, Tree};
use crate::grammar::{Doc, Role, Style};

/// Characters of the typewriter face to a line.
const LINE: usize = 88;
/// A derivation that is wider or taller than this is cut into named parts.
const WIDEST: usize = 115;
const TALLEST: usize = 30;

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{amssymb,graphicx}
\begin{document}
% To lift this into a handout, copy from here to \end{document}. It needs amssymb and graphicx.
\providecommand{\ssfit}[1]{\begingroup\sbox0{\frenchspacing#1}\leavevmode
  \ifdim\wd0>\linewidth\resizebox{0.99\linewidth}{!}{\usebox0}\else\usebox0\fi\endgroup}
\providecommand{\ssline}[1]{\par\noindent\ssfit{\small\strut#1}\par}
\providecommand{\ssstack}[1]{\begin{tabular}[b]{@{}l@{}}#1\end{tabular}}
\providecommand{\ssrule}[3]{\begingroup\sbox2{\rule{0pt}{2.6ex}#3}%
  \begin{tabular}[b]{@{}c@{}}#2\\\hline\usebox2\end{tabular}%
  \raisebox{\dimexpr\ht2-0.5ex\relax}{\,\scriptsize\textsf{#1}}\endgroup}
";

const SYMBOLS: [(char, &str); 48] = [
    ('⟨', "langle"),
    ('⟩', "rangle"),
    ('↦', "mapsto"),
    ('⟶', "longrightarrow"),
    ('→', "rightarrow"),
    ('⇒', "Rightarrow"),
    ('⇓', "Downarrow"),
    ('⊢', "vdash"),
    ('∈', "in"),
    ('∉', "notin"),
    ('≠', "neq"),
    ('≤', "leq"),
    ('≥', "geq"),
    ('∧', "wedge"),
    ('∨', "vee"),
    ('¬', "neg"),
    ('…', "ldots"),
    ('×', "times"),
    ('∅', "emptyset"),
    ('∥', "parallel"),
    ('⊕', "oplus"),
    ('←', "leftarrow"),
    ('ℓ', "ell"),
    ('𝒞', "mathcal{C}"),
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('η', "eta"),
    ('θ', "theta"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('φ', "varphi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Λ', "Lambda"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Ω', "Omega"),
];

/// Any text as text. A character that pdflatex has no glyph for is written as its code point.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        let repeated = escaped.ends_with(c);
        let _ = match (c, SYMBOLS.iter().find(|(symbol, _)| *symbol == c)) {
            (_, Some((_, name))) => write!(escaped, "\\ensuremath{{\\{name}}}"),
            ('%' | '&' | '#' | '$' | '_' | '{' | '}', _) => write!(escaped, "\\{c}"),
            ('\\' | '^' | '~' | '"' | '`' | '|', _) => write!(escaped, "\\symbol{{{}}}", u32::from(c)),
            ('\'', _) => write!(escaped, "\\textquotesingle{{}}"),
            // Braces keep these from joining into dashes and quotation marks.
            ('-' | '<' | '>' | ',', _) if repeated => write!(escaped, "{{}}{c}"),
            (' ', _) if repeated || escaped.is_empty() => write!(escaped, "\\ "),
            (' '..='~' | 'À'..='ž' | 'ª' | 'º', _) if !"ĦħĸĿŀŉŦŧ".contains(c) => {
                write!(escaped, "{c}")
            }
            _ => write!(escaped, "[U+{:04X}]", u32::from(c)),
        };
    }
    escaped
}

/// `e1'` as on paper, with its digits below and its primes above.
fn metavariable(text: &str) -> String {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    let digits: String = text[stem.len()..].chars().filter(char::is_ascii_digit).collect();
    let primes = "'".repeat(text.len() - stem.len() - digits.len());
    if stem.is_empty() || text.starts_with('\'') {
        return escape(text);
    }
    let below = if digits.is_empty() { String::new() } else { format!("_{{{digits}}}") };
    format!("$\\mbox{{\\rmfamily\\itshape {}\\/}}{below}{primes}$", escape(stem))
}

fn code(doc: &Doc) -> String {
    let pieces: Vec<_> = doc.pieces().collect();
    let runs = pieces.chunk_by(|a, b| a.2.redex == b.2.redex).map(|run| {
        let piece = |own: &[(&str, Role, _)]| match own {
            [(text, Role::Meta, _)] => metavariable(text),
            _ => escape(&own.iter().map(|(text, ..)| *text).collect::<String>()),
        };
        let text: String = run.chunk_by(|a, b| a.1 != Role::Meta && b.1 != Role::Meta).map(piece).collect();
        if run[0].2.redex { format!("\\underline{{{text}}}") } else { text }
    });
    format!("\\texttt{{{}}}", runs.collect::<String>())
}

pub fn page(body: &str) -> String {
    format!("{PREAMBLE}\n{body}\\end{{document}}\n")
}

pub fn heading(text: &str) -> String {
    format!("\\section*{{\\ssfit{{{}}}}}\n", escape(text))
}

/// Lines of code that run on over pages.
pub fn lines(doc: &Doc) -> String {
    doc.cut_to(LINE).iter().map(|line| format!("\\ssline{{{}}}\n", code(line))).collect()
}

pub fn trace(trace: &Trace) -> Result<String, Limit> {
    let mut body = String::new();
    let end = trace.each(|stage| {
        let view = stage.marked_view(Style { budget: Style::WHOLE.budget, ..PAGE });
        let arrow = if view.rules.is_empty() { "" } else { "$\\longrightarrow$" };
        let mut lead = format!("\\makebox[2.5em][r]{{{}}}\\makebox[2.5em]{{{arrow}}}", view.number);
        let (parts, chain) = (view.configuration.cut_to(LINE), Doc::plain(&view.rules.join(", ")));
        let mut rows: Vec<String> = parts.iter().map(code).collect();
        let beside = parts.last().is_some_and(|last| last.width() + chain.width() + 4 <= LINE);
        for line in chain.cut_to(LINE).iter().filter(|_| !view.rules.is_empty()) {
            let names = format!("{{\\footnotesize\\textsf{{{}}}}}", escape(line.as_str()));
            match rows.last_mut().filter(|_| beside) {
                Some(last) => *last += &format!("\\qquad{names}"),
                None => rows.push(format!("\\qquad{names}")),
            }
        }
        for row in rows {
            append(
                &mut body,
                &format!("\\ssline{{{}{row}}}\n", std::mem::replace(&mut lead, "\\hspace*{5em}".to_owned())),
            )?;
        }
        append(&mut body, "\\smallskip\n")
    })?;
    Ok(body + &format!("\\ssline{{\\hspace*{{5em}}\\textit{{{}}}}}\n", escape(&end.line())))
}

/// A judgment, on several lines if it is long, with its width and height.
fn judgment(node: &Node) -> (String, usize, usize) {
    let lines = node.text.cut_to(LINE);
    let mut text = lines.iter().map(code).collect::<Vec<_>>().join("\\\\");
    if lines.len() > 1 {
        text = format!("\\ssstack{{{text}}}");
    }
    if let Some(fault) = &node.fault {
        text = format!("\\fbox{{{text}\\quad\\textbf{{{}}}}}", escape(fault));
    }
    (
        text,
        lines.iter().map(Doc::width).max().unwrap_or(0)
            + node.fault.as_ref().map_or(0, |fault| fault.len() + 4),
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
    let Some(rule) = &node.rule else { return (conclusion, width, height) };
    let mut premises: Vec<_> =
        node.premises.iter().map(|&premise| deeper(|| subtree(tree, premise, named))).collect();
    let mut detachable: Vec<usize> =
        (0..premises.len()).filter(|&at| tree.nodes[node.premises[at]].rule.is_some()).collect();
    loop {
        let total = premises.iter().map(|(_, width, _)| width + 4).sum::<usize>().max(width) + rule.len();
        let tallest = premises.iter().map(|(.., height)| *height).max().unwrap_or(0) + height + 1;
        detachable.sort_by_key(|&at| if tallest > TALLEST { premises[at].2 } else { premises[at].1 });
        let Some(at) = detachable.pop().filter(|_| total > WIDEST || tallest > TALLEST) else {
            let above: Vec<String> = premises.into_iter().map(|(text, ..)| text).collect();
            return (
                format!("\\ssrule{{{}}}{{%\n{}}}{{%\n{conclusion}}}", escape(rule), above.join("\\qquad\n")),
                total,
                tallest,
            );
        };
        let name = format!("$\\mathcal{{D}}_{{{}}}$", named.total.saturating_sub(named.found.len()));
        named
            .found
            .push(format!("{name}:\\quad {}", std::mem::replace(&mut premises[at], (name.clone(), 4, 1)).0));
    }
}

fn legend(tree: &Tree) -> String {
    tree.legend
        .iter()
        .enumerate()
        .map(|(index, line)| lines(&Doc::plain(if index == 0 { "where " } else { "      " }).then(line)))
        .collect()
}

pub fn derivation(tree: &Tree) -> String {
    let mut counted = Parts::default();
    subtree(tree, 0, &mut counted);
    let mut parts = Parts { found: vec![], total: counted.found.len() };
    let root = subtree(tree, 0, &mut parts).0;
    let centred =
        |part: &String| format!("\\begin{{center}}\\ssfit{{\\small {part}}}\\end{{center}}\\medskip\n");
    std::iter::once(&root).chain(parts.found.iter().rev()).map(centred).collect::<String>() + &legend(tree)
}

pub fn rule_sheet(language: &str, rules: &[Tree]) -> String {
    let (drawn, equations): (Vec<&Tree>, Vec<&Tree>) =
        rules.iter().partition(|rule| rule.nodes[0].rule.is_some());
    let drawn: Vec<String> = drawn
        .iter()
        .map(|rule| format!("\\ssfit{{\\small {}}}", subtree(rule, 0, &mut Parts::default()).0))
        .collect();
    let equations: String = equations.iter().map(|own| lines(&own.nodes[0].text) + &legend(own)).collect();
    format!(
        "{}\\begin{{center}}\\lineskip=3ex\n{}\n\\end{{center}}\n{equations}",
        heading(&format!("The rules of {language}")),
        drawn.join("\\hskip 3em\n")
    )
}
