//! The text of a LaTeX document or formula.
//!
//! `e &\to e' && \text{(OP+)} \\` gives the line `e → e'   (OP+)`. The inferences of `\frac`, bussproofs,
//! mathpartir, proof.sty and smallstep's own `\ssrule` all become bars of a [`Flow`]. A command that is not known
//! stays in the text, so its line is reported as unread.

use unicode_normalization::UnicodeNormalization;

use super::flow::Flow;
use super::markup::item_mark;
use super::tex_tokens::{TexInput, TexToken, plain};
use super::{DEEPEST_MARKUP, Obstacle, PICTURE};
use crate::base::latex_symbols;

/// Spellings that LaTeX has besides those that smallstep writes, each followed by its text.
const SPELLINGS: &str = r"to → le ≤ ge ≥ ne ≠ land ∧ lor ∨ lnot ¬ varnothing ∅ dots … lbrace { rbrace } lbrack [ rbrack ] lt < gt >
    ast * prime ' colon : coloneqq := vert | textbar | textless < textgreater > textbackslash \ backslash \ leadsto ↝
    implies ⟹ textquotesingle ' textdegree ° S § guillemotleft « guillemotright » textrightarrow → bmod mod textunderscore _
    blacksquare ■ qed ■ Box □ textasciitilde ~ LaTeX LaTeX";
/// Commands that change only the look of what follows them.
const IGNORED: &str = "text textrm texttt textsf textit textbf textsc textsl textup textnormal emph mathrm mathtt mathsf mathit \
    mathbf mathcal mathbb mathscr mathop mathrel mathbin mathord boldsymbol bm operatorname mbox hbox fbox boxed underline \
    ensuremath ssfit ssstack left right middle big Big bigg Bigg bigl bigr Bigl Bigr displaystyle textstyle scriptstyle tiny \
    scriptsize footnotesize small normalsize large Large LARGE huge Huge rm tt sf it bf sc em rmfamily ttfamily sffamily \
    itshape bfseries scshape noindent indent centering raggedright maketitle nonumber notag hline toprule midrule bottomrule \
    strut relax limits allowdisplaybreaks frenchspacing hrulefill dotfill vfill protect noLine singleLine doubleLine \
    alwaysNoLine qedhere tableofcontents hrule endhead endfirsthead tightlist ! / - @";
/// Commands whose first argument is not text.
const WITH_SETTING: &str = "label vspace color textcolor colorbox scalebox raisebox phantom hphantom vphantom pagestyle \
    thispagestyle title author date cline sout st cancel usepackage documentclass geometry hypersetup hypertarget href";
const WITH_TWO_SETTINGS: &str = "resizebox setlength addtolength setcounter multicolumn rule";
const ACCENTS: &str = "'\u{301}`\u{300}^\u{302}~\u{303}\"\u{308}c\u{327}";
const PREMISE_COUNTS: [&str; 6] = [
    "Axiom",
    "UnaryInf",
    "BinaryInf",
    "TrinaryInf",
    "QuaternaryInf",
    "QuinaryInf",
];

fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|own| own == name)
}

struct Typesetter {
    input: TexInput,
    depth: usize,
    /// The environments that are open, each with how many items it has had.
    environments: Vec<(String, usize)>,
    /// The trees that bussproofs has made, and the label for its next inference.
    proofs: Vec<Flow>,
    label: String,
    inferences: usize,
    /// In mathpartir, `\infer` has its premises first. In proof.sty they come last.
    has_premises_first: bool,
}

pub fn text(latex: &str) -> Result<String, Obstacle> {
    let mut typesetter = Typesetter {
        input: TexInput::new(latex),
        depth: 0,
        environments: vec![],
        proofs: vec![],
        label: String::new(),
        inferences: 0,
        has_premises_first: latex.contains("mathpartir"),
    };
    let mut flow = Flow::default();
    while typesetter.input.peek().is_some() {
        typesetter.group(&mut flow)?;
    }
    typesetter.show_proofs(&mut flow);
    Ok(flow.into_text())
}

/// The text of a formula that stands in another kind of document. A tree begins on a line of its own.
pub fn formula(latex: &str) -> Result<String, Obstacle> {
    let text = text(latex)?;
    let text = text.trim_matches('\n');
    Ok(if text.contains("└─") {
        format!("\n{text}\n")
    } else {
        text.trim().to_owned()
    })
}

/// The text with each formula between `\(`, `\[` or `$$` and its closer read.
pub fn with_formulas_read(text: &str) -> Result<String, Obstacle> {
    let mut text = text.to_owned();
    for (open, close) in [("$$", "$$"), ("\\[", "\\]"), ("\\(", "\\)")] {
        let mut read = String::new();
        let mut rest = text.as_str();
        while let Some((before, after)) = rest.split_once(open)
            && let Some((inside, after)) = after.split_once(close)
        {
            read += before;
            read += &formula(inside)?;
            rest = after;
        }
        text = read + rest;
    }
    Ok(text)
}

impl Typesetter {
    /// Typesets up to the brace that ends the present group.
    fn group(&mut self, flow: &mut Flow) -> Result<(), Obstacle> {
        self.depth += 1;
        if self.depth > DEEPEST_MARKUP {
            return Err(Obstacle::TooDeep);
        }
        while let Some(token) = self.input.take() {
            match token {
                TexToken::Char('}') => break,
                TexToken::Char('{') => self.group(flow)?,
                TexToken::Char('$') if self.input.peek() == Some(&TexToken::Char('$')) => {
                    self.input.take();
                    flow.end_line();
                }
                TexToken::Char('$') => {}
                TexToken::Char('~') => flow.text(" "),
                TexToken::Char('&') if self.is_in("tabular") || self.is_in("longtable") => {
                    flow.text("\t")
                }
                TexToken::Char('&') => flow.gap(),
                TexToken::Char('_' | '^') => flow.script(&self.argument()?),
                TexToken::Char(c) => flow.text(&c.to_string()),
                TexToken::Space => flow.space(),
                TexToken::Paragraph => flow.end_paragraph(),
                TexToken::Verbatim(text) => flow.text(&text),
                TexToken::Command(name) if self.input.expand(&name)? => {}
                TexToken::Command(name) => self.command(&name, flow)?,
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn is_in(&self, environment: &str) -> bool {
        self.environments
            .last()
            .is_some_and(|(name, _)| name.starts_with(environment))
    }

    fn typeset(&mut self, mut tokens: Vec<TexToken>) -> Result<Flow, Obstacle> {
        tokens.push(TexToken::Char('}'));
        self.input.put_back(tokens)?;
        let mut flow = Flow::default();
        // An `&` among premises separates them, even inside a table.
        self.environments.push((String::new(), 0));
        self.group(&mut flow)?;
        self.environments.pop();
        Ok(flow)
    }

    fn argument(&mut self) -> Result<Flow, Obstacle> {
        let tokens = self.input.argument();
        self.typeset(tokens)
    }

    fn optional_text(&mut self) -> Result<String, Obstacle> {
        let tokens = self.input.optional_argument().unwrap_or_default();
        Ok(self.typeset(tokens)?.on_one_line())
    }

    fn skip_arguments(&mut self, count: usize) {
        self.input.skip('*');
        for _ in 0..count {
            self.input.optional_argument();
            self.input.argument();
        }
    }

    fn command(&mut self, name: &str, flow: &mut Flow) -> Result<(), Obstacle> {
        match name {
            "newcommand" | "renewcommand" | "providecommand" | "def" | "DeclareMathOperator" => {
                // smallstep's own macros are known by their names, and their definitions are only layout.
                let name = self.input.define();
                if ["ssfit", "ssline", "ssblock", "ssstack", "ssrule"].contains(&name.as_str()) {
                    self.input.forget(&name);
                }
            }
            "begin" => self.begin(flow),
            "end" => {
                if self.input.name() == "prooftree" {
                    self.show_proofs(flow);
                }
                let was_inner = self
                    .environments
                    .pop()
                    .is_some_and(|(name, _)| name.starts_with("array"));
                if !was_inner {
                    flow.end_line();
                }
            }
            "item" => {
                let own = self.optional_text()?;
                let depth = self
                    .environments
                    .iter()
                    .filter(|(name, _)| name == "enumerate" || name == "itemize")
                    .count();
                let style = if !self.is_in("enumerate") {
                    ""
                } else if depth > 1 {
                    "a"
                } else {
                    "1"
                };
                let number = self.environments.last_mut().map_or(0, |(_, count)| {
                    *count += 1;
                    *count
                });
                flow.end_line();
                flow.text(&"    ".repeat(depth.saturating_sub(1).min(20)));
                flow.text(&if own.is_empty() {
                    item_mark(style, number)
                } else {
                    own + " "
                });
            }
            "section" | "subsection" | "subsubsection" | "paragraph" | "ssline" | "ssblock"
            | "intertext" | "caption" => {
                self.input.skip('*');
                flow.end_line();
                flow.append(self.argument()?);
                flow.end_line();
            }
            "\\" | "newline" | "linebreak" | "cr" | "tabularnewline" => {
                self.input.skip('*');
                if self.input.peek() == Some(&TexToken::Char('[')) {
                    self.input.optional_argument();
                }
                flow.end_line();
            }
            "[" | "]" | "par" | "smallskip" | "medskip" | "bigskip" | "newpage" | "clearpage"
            | "pagebreak" => flow.end_line(),
            "(" | ")" => {}
            " " | "," | ";" | ":" | ">" | "enspace" | "thinspace" => flow.text(" "),
            "quad" | "qquad" | "hfill" | "and" => flow.gap(),
            "hspace" => {
                self.skip_arguments(1);
                flow.gap();
                flow.gap();
            }
            "makebox" | "tag" => {
                self.input.skip('*');
                while self.input.optional_argument().is_some() {}
                flow.text(if name == "tag" { "   " } else { "" });
                flow.append(self.argument()?);
                flow.text("  ");
            }
            "includegraphics" | "includepdf" | "input" | "include" => {
                self.skip_arguments(1);
                flow.text(&PICTURE.to_string());
            }
            "symbol" => flow.text(
                &self
                    .input
                    .name()
                    .parse()
                    .ok()
                    .and_then(char::from_u32)
                    .unwrap_or('?')
                    .to_string(),
            ),
            "textsuperscript" | "textsubscript" => flow.script(&self.argument()?),
            "xrightarrow" | "xRightarrow" | "xlongrightarrow" => {
                let below = self.optional_text()?;
                flow.text(" ⟶");
                flow.script(&Flow::of(&format!(
                    "{} {below}",
                    self.argument()?.on_one_line()
                )));
            }
            "overset" | "underset" | "stackrel" => {
                let script = self.argument()?;
                flow.append(self.argument()?);
                flow.script(&script);
            }
            "not" => {
                let sign = self.argument()?.on_one_line();
                flow.text(
                    &format!("{}\u{338}", sign.replace('⟶', "→"))
                        .nfc()
                        .collect::<String>(),
                );
            }
            "{" | "}" | "%" | "&" | "#" | "$" | "_" | "|" => flow.text(name),
            _ if is_among(IGNORED, name) => {
                // `\left.` is no bracket at all.
                if ["left", "right"].contains(&name) {
                    self.input.skip('.');
                }
                self.input.skip_space();
            }
            _ if is_among(WITH_SETTING, name) => self.skip_arguments(1),
            _ if is_among(WITH_TWO_SETTINGS, name) => self.skip_arguments(2),
            _ if self.inference(name, flow)? => {}
            _ => self.symbol(name, flow)?,
        }
        Ok(())
    }

    fn symbol(&mut self, name: &str, flow: &mut Flow) -> Result<(), Obstacle> {
        let spellings: Vec<&str> = SPELLINGS.split_whitespace().collect();
        let spelled = spellings
            .chunks(2)
            .find(|pair| pair[0] == name)
            .map(|pair| pair[1]);
        let mut accents = ACCENTS.chars();
        if name.len() == 1 && accents.any(|c| name.starts_with(c)) {
            let letter = self.argument()?.on_one_line();
            flow.text(
                &letter
                    .chars()
                    .chain(accents.next())
                    .nfc()
                    .collect::<String>(),
            );
        } else {
            match spelled.or_else(|| latex_symbols::symbol(name)) {
                Some(text) => flow.text(text),
                None if name == "i" => flow.text("i"),
                None => flow.text(&format!("\\{name} ")),
            }
        }
        Ok(())
    }

    fn begin(&mut self, flow: &mut Flow) {
        let name = self.input.name();
        match name.trim_end_matches('*') {
            // The preamble has only definitions.
            "document" => *flow = Flow::default(),
            "tabular" | "array" | "longtable" | "minipage" | "alignat" | "multicols" => {
                self.skip_arguments(1)
            }
            "tabularx" | "adjustbox" => self.skip_arguments(1 + usize::from(name == "tabularx")),
            "enumerate" | "itemize" | "figure" | "table" => drop(self.input.optional_argument()),
            _ => {}
        }
        if name != "array" {
            flow.end_line();
        }
        self.environments.push((name, 0));
    }

    /// Reads the command if it makes an inference.
    fn inference(&mut self, name: &str, flow: &mut Flow) -> Result<bool, Obstacle> {
        match name {
            "frac" | "dfrac" | "tfrac" | "cfrac" => {
                flow.bar(self.argument()?, self.argument()?, String::new())
            }
            "overline" => flow.bar(Flow::default(), self.argument()?, String::new()),
            "ssrule" => {
                let label = self.argument()?.on_one_line();
                flow.bar(self.argument()?, self.argument()?, label);
            }
            "infer" if let Some(&TexToken::Char(digit @ '0'..='9')) = self.input.peek() => {
                self.input.take();
                self.label = self.optional_text()?;
                self.infer_from_stack(digit as usize - '0' as usize)?;
            }
            "infer" | "inferrule" | "inference" => {
                self.input.skip('*');
                let options = self.input.optional_argument().unwrap_or_default();
                let label = self.label_among(options)?;
                let (first, second) = (self.argument()?, self.argument()?);
                let (above, below) = if name == "infer" && !self.has_premises_first {
                    (second, first)
                } else {
                    (first, second)
                };
                let label = if name == "inference" && label.is_empty() {
                    self.optional_text()?
                } else {
                    label
                };
                flow.bar(above, below, label);
            }
            "RightLabel" | "LeftLabel" | "RL" | "LL" => {
                self.label = format!("{} {}", self.label.clone(), self.argument()?.on_one_line())
            }
            "AxiomC" | "AXC" | "hypo" => {
                let leaf = self.argument()?;
                self.proofs.push(leaf);
            }
            "UIC" | "BIC" | "TIC" => {
                self.infer_from_stack(1 + usize::from(name != "UIC") + usize::from(name == "TIC"))?
            }
            "DisplayProof" | "DP" => self.show_proofs(flow),
            _ => match PREMISE_COUNTS
                .iter()
                .position(|own| name.strip_suffix('C') == Some(own))
            {
                Some(count) => self.infer_from_stack(count)?,
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// The name of the rule in `[T-If]` or in `[right=T-If, width=5cm]`.
    fn label_among(&mut self, options: Vec<TexToken>) -> Result<String, Obstacle> {
        for option in options.split(|token| *token == TexToken::Char(',')) {
            let sign = option
                .iter()
                .position(|token| *token == TexToken::Char('='));
            if let Some(at) =
                sign.filter(|&at| is_among("right left lab", &plain(&option[..at]).to_lowercase()))
            {
                return Ok(self.typeset(option[at + 1..].to_vec())?.on_one_line());
            }
        }
        Ok(self.typeset(options)?.on_one_line())
    }

    fn infer_from_stack(&mut self, count: usize) -> Result<(), Obstacle> {
        // These trees grow with no braces, so their depth is limited by their size.
        self.inferences += 1;
        if self.inferences > 4 * DEEPEST_MARKUP {
            return Err(Obstacle::TooDeep);
        }
        let mut above = Flow::default();
        for premise in self
            .proofs
            .split_off(self.proofs.len().saturating_sub(count))
        {
            above.append(premise);
            above.gap();
        }
        let mut tree = Flow::default();
        let label = std::mem::take(&mut self.label);
        tree.bar(above, self.argument()?, label);
        self.proofs.push(tree);
        Ok(())
    }

    fn show_proofs(&mut self, flow: &mut Flow) {
        for proof in self.proofs.drain(..) {
            flow.append(proof);
            flow.end_line();
        }
        self.inferences = 0;
    }
}
