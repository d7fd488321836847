//! Tables whose first row says what their columns hold.
//!
//! Under `Term | Output | Rules`, the row `2 + 1 | 5 | SEQ1` is the configuration `2 + 1, , , [5]`, in which the
//! store and the input are left unchanged. Under `Context | Term | Type`, the row `x : int | x | int` is the
//! judgment `x : int ⊢ x : int`. The signs that the table leaves out are put in as lexemes with no text.

use super::Written;
use super::lexemes::{Lexeme, Sign, Spacing, extent};
use crate::grammar::lexer::Tok;
use crate::grammar::vocabulary::{self as tokens, TokenId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TableColumn {
    Term,
    /// A part of the state, by its place in a configuration.
    State(usize),
    Context,
    Type,
    Other,
}

fn implied(token: TokenId, beside: Lexeme, spacing: Spacing) -> Lexeme {
    Lexeme {
        sign: Sign::Code(Tok::Word(token)),
        end: beside.start,
        spacing,
        ..beside
    }
}

impl Written<'_> {
    /// The cells of a row, with the empty ones too.
    fn table_cells<'l>(&self, line: &'l [Lexeme]) -> Vec<&'l [Lexeme]> {
        let mut cells = Vec::new();
        let mut end = None;
        for cell in line.chunk_by(|_, next| next.spacing != Spacing::NewCell) {
            let between = end
                .and_then(|end| self.source.text.get(end..cell[0].start as usize))
                .unwrap_or("");
            let borders = between.matches(['\t', '|']).count();
            cells.extend(std::iter::repeat_n(&cell[..0], borders.saturating_sub(1)));
            cells.push(cell);
            end = Some(extent(cell).end);
        }
        cells
    }

    fn column_called(&self, title: &str) -> TableColumn {
        let semantics = &self.engine.semantics;
        let state = |part: Option<usize>| part.map_or(TableColumn::Other, TableColumn::State);
        match title.to_lowercase().as_str() {
            "termo" | "term" | "expressão" | "expressao" | "expression" | "programa"
            | "program" | "comando" | "command" | "e" => TableColumn::Term,
            "memória" | "memoria" | "memory" | "store" | "estado" | "state" | "σ" => {
                state(semantics.store)
            }
            "entrada" | "input" | "in" => state(semantics.input),
            "saída" | "saida" | "output" | "out" => state(semantics.output),
            "ambiente" | "contexto" | "context" | "environment" | "γ" => TableColumn::Context,
            "tipo" | "type" => TableColumn::Type,
            _ => TableColumn::Other,
        }
    }

    /// The columns, if the line is the first row of a table that has one for terms and another that belongs to it.
    pub(super) fn table_header(&self, line: &[Lexeme]) -> Option<Vec<TableColumn>> {
        let title = |cell: &&[Lexeme]| {
            cell.first().map_or(TableColumn::Other, |&word| {
                self.column_called(self.text(word))
            })
        };
        let is_words = line.len() < 30
            && !line
                .iter()
                .any(|lexeme| lexeme.is_int() || lexeme.is_arrow());
        let columns: Vec<TableColumn> = self.table_cells(line).iter().map(title).collect();
        let count = |kind: TableColumn| columns.iter().filter(|&&column| column == kind).count();
        (is_words && count(TableColumn::Term) == 1 && count(TableColumn::Other) + 1 < columns.len())
            .then_some(columns)
    }

    /// The row with its term made a whole configuration or judgment. `None` if it is no row of this table.
    pub(super) fn table_row(
        &self,
        columns: &[TableColumn],
        line: &[Lexeme],
    ) -> Option<Vec<Lexeme>> {
        let cells = self.table_cells(line);
        let cell = |kind: TableColumn| {
            columns
                .iter()
                .position(|&column| column == kind)
                .and_then(|at| cells.get(at).copied())
        };
        let term = cell(TableColumn::Term)
            .filter(|term| !term.is_empty() && (2..=columns.len()).contains(&cells.len()))?;
        let mut row = Vec::new();
        for (&column, &own) in columns.iter().zip(&cells) {
            match column {
                TableColumn::Other if ["-", "—"].contains(&&self.source.text[extent(own)]) => {}
                TableColumn::Other => row.extend(own),
                TableColumn::Term if columns.contains(&TableColumn::Type) => {
                    let ty = cell(TableColumn::Type).filter(|ty| !ty.is_empty())?;
                    row.extend(cell(TableColumn::Context).unwrap_or(&[]));
                    row.push(implied(tokens::PROVES, term[0], Spacing::TwoSpaces));
                    row.extend(in_one_cell(term));
                    row.push(implied(tokens::COLON, ty[0], Spacing::Space));
                    row.extend(in_one_cell(ty));
                }
                TableColumn::Term => {
                    row.extend(term);
                    let parts: Vec<&[Lexeme]> = (1..self.engine.semantics.parts.len())
                        .map(|part| cell(TableColumn::State(part)).unwrap_or(&[]))
                        .collect();
                    let written = parts
                        .iter()
                        .rposition(|part| !part.is_empty())
                        .map_or(0, |last| last + 1);
                    for (index, part) in parts[..written].iter().enumerate() {
                        let last = row[row.len() - 1];
                        row.push(implied(
                            tokens::COMMA,
                            Lexeme {
                                start: last.end,
                                ..last
                            },
                            Spacing::Touching,
                        ));
                        row.extend(
                            self.in_brackets(part, Some(index + 1) == self.engine.semantics.store),
                        );
                    }
                }
                _ => {}
            }
        }
        Some(row)
    }

    /// A store or a buffer, with the brackets that a cell may do without. A dash says that it has not changed.
    fn in_brackets(&self, cell: &[Lexeme], is_store: bool) -> Vec<Lexeme> {
        let (Some(&first), Some(&last)) = (cell.first(), cell.last()) else {
            return vec![];
        };
        let word = self.source.text[extent(cell)].to_lowercase();
        if ["-", "—", "idem"].contains(&word.as_str()) {
            return vec![];
        }
        if ["vazia", "vazio", "empty"].contains(&word.as_str()) && is_store {
            return vec![implied(tokens::EMPTY, first, Spacing::Space)];
        }
        if first.nesting() > 0
            || first.is(tokens::EMPTY)
            || word == "ε"
            || self.sort_named(self.text(first)).is_some()
        {
            return in_one_cell(cell).collect();
        }
        let (open, close) = if is_store {
            (tokens::OPEN_BRACE, tokens::CLOSE_BRACE)
        } else {
            (tokens::OPEN_SQUARE, tokens::CLOSE_SQUARE)
        };
        let as_code = |lexeme: Lexeme| {
            if lexeme.is_arrow() {
                Lexeme {
                    sign: Sign::Code(Tok::Word(tokens::MAPS_TO)),
                    ..lexeme
                }
            } else {
                lexeme
            }
        };
        let inside = in_one_cell(cell)
            .filter(|_| !["vazia", "vazio", "empty"].contains(&word.as_str()))
            .map(as_code);
        let closer = implied(
            close,
            Lexeme {
                start: last.end,
                ..last
            },
            Spacing::Touching,
        );
        [implied(open, first, Spacing::Space)]
            .into_iter()
            .chain(inside)
            .chain([closer])
            .collect()
    }
}

fn in_one_cell(lexemes: &[Lexeme]) -> impl Iterator<Item = Lexeme> {
    lexemes.iter().map(|&lexeme| Lexeme {
        spacing: lexeme.spacing.min(Spacing::Space),
        ..lexeme
    })
}
