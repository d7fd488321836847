### The limits that keep any input from exhausting time or memory.

StepLimit = the limit of { $most } { $most ->
        [one] step
       *[other] steps
    } was reached
ConfigurationLimit = the search stopped at its limit of { $most } configurations
GraphSizeLimit = the search stopped at configuration { $most }, at its limit on the size of their terms
    .help = the terms may grow for ever; `trace` with a few steps shows how
SourceLimit = the text is larger than the limit of { $most } MiB
DepthLimit = a term nests deeper than the limit of { $most } levels
    .help = in a run, a recursion may never end. In a text, each link of a chain counts as a level; group a long chain into shorter ones
StackLimit = a term or a derivation nests deeper than the limit of this browser's stack
    .note = the session is as it was before this entry
    .help = group a long chain into shorter ones, or use the terminal program, whose limit is 100,000 levels
DigitLimit = an integer is longer than the limit of { $most } digits
CellLimit = the store would pass the limit of { $most } cells
SequenceLimit = a buffer or stack would pass the limit of { $most } elements
TextLimit = the text would pass the limit of { $most } MiB
    .help = ask about a smaller term, or fewer steps
CropLimit = a cropped page may have at most { $most } lines
    .help = ask about a smaller term, or fewer steps
SearchLimit = the search for a derivation met its limit in rule { $rule }
    .help = a derivation may be 50,000 levels deeper than its term. The program may need more, or the rule may call itself for ever
TryLimit = the search for a derivation met its limit of { $most } tries, in rule { $rule }
    .help = ask about a smaller term; if it is small, a rule may call itself for ever
WayLimit = a pattern with `...` or a context met the limit of { $most } ways to match it
    .help = ask about a smaller term, or write the rule with fewer repetitions in one list
UnknownLimit = the types would pass the limit of { $most } unknowns
    .help = each polymorphic `let` may double the size of a type; give some of the definitions a type
Interrupted = interrupted
