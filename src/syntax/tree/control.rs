//! The constructs of Perl's syntax that only a backtracker can run, other than backreferences and
//! atomic groups. Each is an operator in the tree, and most have one operand or none.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// A whole pattern that has calls or verbs. The first operand is the pattern. The others are
    /// the *routines* that it calls: copies of the insides of these groups, 0 being the pattern itself.
    ///
    /// Nothing that is true of an ordinary sequence need be true inside, as `(*ACCEPT)` may end it early.
    Program {
        routines: Vec<u32>,
    },
    /// Runs the routine with this index. What that captures is forgotten when it returns.
    Call(usize),
    /// Goes on only if a condition is as wanted. `(?(1)a|b)` is two alternatives that each start with one.
    Test {
        condition: Condition,
        wanted: bool,
    },
    Verb(Verb),
    /// An alternative that `(*THEN)` can give up.
    Branch,
    /// A lookahead that can be backtracked into.
    Ahead,
    /// A lookbehind that can be backtracked into. It steps back, and reads its operand forward.
    Behind,
    /// Matches its operand against the text of the first of these groups that is set.
    ScanGroup(Vec<u32>),
    /// Its operand, if all that it reads is in one script.
    ScriptRun,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// One of these groups has matched.
    IsSet(Vec<u32>),
    InAnyCall,
    /// The innermost call is to one of these groups.
    InCallTo(Vec<u32>),
    /// `\G`: this is where the last match ended, or else the start of the line.
    AtSearchStart,
    /// The match would be empty if it ended here.
    IsEmpty,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    /// Ends the match, call or assertion at once, with success.
    Accept,
    Mark(Vec<u8>),
    /// `(*NO_START_OPT)`: a match is tried even where its first character is missing.
    TryEveryStart,

    // The rest act when a failure backtracks to them. Each gives up more than the one before.
    /// Gives up the current alternative.
    Then,
    /// Gives up this start.
    Prune,
    /// Gives up each start before the last mark of this name, if there is one.
    SkipTo(Vec<u8>),
    /// Gives up each start before the verb.
    Skip,
    /// Gives up the line.
    Commit,
}

impl Control {
    /// What people call it.
    pub fn feature(&self) -> Option<&'static str> {
        Some(match self {
            // They come with one of the others.
            Self::Program { .. } | Self::Branch => return None,
            Self::Call(_) => "a recursive call (or one that cannot be written out)",
            Self::Test { condition: Condition::AtSearchStart, .. } => r"\G",
            Self::Test { condition: Condition::IsEmpty, .. } => "(*NOTEMPTY)",
            Self::Test { .. } => "a condition on a group or a call",
            Self::Verb(_) => "a backtracking verb",
            Self::Ahead => "a non-atomic lookahead",
            Self::Behind => "a lookbehind that must be read forward",
            Self::ScanGroup(_) => "a scan of a group's text",
            Self::ScriptRun => "a script run",
        })
    }

    /// Whether it reads just what its one operand reads.
    pub fn reads_its_operand(&self) -> bool {
        matches!(self, Self::Program { .. } | Self::Branch | Self::ScriptRun)
    }

    /// What stands between its parentheses in a pattern, before its first operand.
    pub fn spelling(&self) -> String {
        let list = |groups: &[u32]| groups.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
        let name = |name: &[u8]| String::from_utf8_lossy(name).into_owned();
        match self {
            Self::Program { .. } | Self::Branch => "?:".into(),
            Self::Call(routine) => format!("?&r{routine}"),
            Self::Test { condition, wanted } => {
                let condition = match condition {
                    Condition::IsSet(groups) => list(groups),
                    Condition::InAnyCall => "R".into(),
                    Condition::InCallTo(groups) => format!("R{}", list(groups)),
                    Condition::AtSearchStart => r"?=\G".into(),
                    Condition::IsEmpty => "EMPTY".into(),
                };
                format!("?({condition}){}(*FAIL)", if *wanted { "|" } else { "" })
            }
            Self::Verb(Verb::Accept) => "*ACCEPT".into(),
            Self::Verb(Verb::Mark(mark)) => format!("*MARK:{}", name(mark)),
            Self::Verb(Verb::TryEveryStart) => "*NO_START_OPT".into(),
            Self::Verb(Verb::Then) => "*THEN".into(),
            Self::Verb(Verb::Prune) => "*PRUNE".into(),
            Self::Verb(Verb::SkipTo(mark)) => format!("*SKIP:{}", name(mark)),
            Self::Verb(Verb::Skip) => "*SKIP".into(),
            Self::Verb(Verb::Commit) => "*COMMIT".into(),
            Self::Ahead => "?*".into(),
            Self::Behind => "?<*".into(),
            Self::ScanGroup(groups) => format!("*scs:({})", list(groups)),
            Self::ScriptRun => "*sr:".into(),
        }
    }
}
