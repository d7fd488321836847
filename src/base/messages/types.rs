//! Why a term has no type. The sentences are in `en/types.ftl`.

messages! {
    pub enum TypeError {
        Untypable,
        NoTypingRule { term: String },
        WrongType { rule: String, wanted: String, found: String },
        FalseCondition { condition: String },
        UntypedLocation { location: String },
        UndefinedName { name: String },
        UndefinedCall { rule: String, term: String, function: String, arguments: Vec<String> },
    }
}
