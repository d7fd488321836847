//! Why a program cannot be read. The sentences are in `en/syntax.ftl`.

messages! {
    pub enum SyntaxError {
        EndsEarly { due: Vec<String> },
        FoundOther { due: Vec<String>, found: String },
        Unexpected { found: String },
        UnclosedComment { closer: String },
        Chained,
        WrongSort { needed: String, found: String, term: String, definition: String },
        RepeatedKey,
        EmptyProgram { file: String, language: String },
        OnlyComments { file: String, language: String },
        NoTrace,
        IncompleteQuestion { shape: String },
        StrayHole,
        NoKeyword { word: String, language: String },
        Foreign { text: String, language: String },
        AJudgment,
        NamedState { name: String, code: String },
        StoreFirst { cells: String, program: String },
    }
}
