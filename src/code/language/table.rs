//! The languages. To add one, copy the row that is most like it, and add a line to the test
//! `each_language_hides_its_comments_and_strings`.

use super::row::Comment::{Block, BlockOfLines, ContinuedLine, Line, LineAtWord, LineUnless, NestedBlock};
use super::row::Delimiter::{
    Character, Dollars, Fixed, FixedOrEnd, Hashes, HereDocument, Percent, Quotes, Regex, Tagged,
};
use super::row::{Comment, Delimiter, Language, Level, Quote};

/// Of two rows that claim a file, the first has it.
pub static LANGUAGES: [Language; 18] = [
    PLAIN, C, CPP, RUST, GO, JAVA, CSHARP, KOTLIN, SWIFT, JAVASCRIPT, TYPESCRIPT, PYTHON, RUBY, PHP, SHELL,
    SQL, LUA, JSON,
];

const DOUBLE: Quote = Quote::new("\"");
const SINGLE: Quote = Quote::new("'");
const TRIPLE_DOUBLE: Quote = Quote::new("\"\"\"").multiline();
const TRIPLE_SINGLE: Quote = Quote::new("'''").multiline();
const SLASHES: &[Comment] = &[Line("//"), Block("/*", "*/")];
const NESTING_SLASHES: &[Comment] = &[Line("//"), NestedBlock("/*", "*/")];

const PLAIN: Language = Language {
    name: "plain text",
    types: &[],
    files: &[],
    comments: &[],
    strings: &[DOUBLE],
    code_starts_at: None,
    keywords: &[],
    name_starts: "",
    name_ends: "",
    members: &[".", "->", "::"],
    postfixes: &["++", "--"],
    infixes: &[],
    parameters: None,
    follows_c: false,
    types_precede_names: false,
    has_bare_methods: false,
    has_directives: false,
    has_quotes_in_numbers: false,
    has_generics: false,
    has_bare_tuples: false,
    has_dollar_variables: false,
    lines_end_statements: false,
    indents_blocks: false,
};

const WIDE: &[&str] = &["", "L", "u", "u8"];

const C: Language = Language {
    name: "C",
    types: &["c", "objc"],
    files: &[".c", ".cats", ".m"],
    comments: &[ContinuedLine("//"), Block("/*", "*/")],
    strings: &[
        Quote::raw("\"").after(&["R", "LR", "uR", "u8R"]).until(Tagged),
        DOUBLE.after(WIDE),
        SINGLE.after(WIDE),
    ],
    keywords: &["do", "switch", "case", "default", "goto", "sizeof"],
    follows_c: true,
    types_precede_names: true,
    has_directives: true,
    has_quotes_in_numbers: true,
    ..PLAIN
};

/// A `.h` file may be C, in which `new` is a name. So here it is no keyword, and `new T(x)` reads as
/// two operands.
const CPP: Language = Language {
    name: "C++",
    types: &["cpp", "h", "cuda", "objcpp"],
    files: &[".h", ".cpp", ".cc", ".cxx", ".C", ".H", ".hpp", ".hh", ".hxx", ".inl", ".cu", ".cuh", ".mm"],
    keywords: &[
        "do",
        "switch",
        "case",
        "default",
        "goto",
        "sizeof",
        "throw",
        "catch",
        "co_await",
        "co_return",
    ],
    has_generics: true,
    ..C
};

const RUST: Language = Language {
    name: "Rust",
    types: &["rust"],
    files: &[".rs"],
    comments: NESTING_SLASHES,
    strings: &[
        Quote::raw("\"").after(&["r", "br", "cr"]),
        Quote::raw("#").after(&["r", "br", "cr"]).until(Hashes),
        DOUBLE.multiline().after(&["", "b", "c"]),
        SINGLE.after(&["", "b"]).until(Character),
    ],
    keywords: &[
        "as", "async", "break", "const", "fn", "impl", "in", "let", "loop", "match", "move", "mut", "pub",
        "static", "struct", "unsafe", "where",
    ],
    members: &[".", "::"],
    postfixes: &["?", "!"],
    infixes: &[("..", Level::RANGE), ("..=", Level::RANGE)],
    parameters: Some(("|", "|")),
    has_generics: true,
    ..PLAIN
};

const GO: Language = Language {
    name: "Go",
    types: &["go"],
    files: &[".go"],
    comments: SLASHES,
    strings: &[DOUBLE, SINGLE, Quote::raw("`")],
    keywords: &["case", "const", "default", "defer", "func", "go", "range", "switch", "var"],
    members: &["."],
    infixes: &[
        ("&", Level::PRODUCT),
        ("<<", Level::PRODUCT),
        (">>", Level::PRODUCT),
        ("|", Level::SUM),
        ("<-", Level::ASSIGNMENT),
    ],
    has_bare_tuples: true,
    lines_end_statements: true,
    ..PLAIN
};

const JAVA: Language = Language {
    name: "Java",
    types: &["java"],
    files: &[".java"],
    comments: SLASHES,
    strings: &[TRIPLE_DOUBLE, DOUBLE, SINGLE],
    keywords: &[
        "assert",
        "case",
        "catch",
        "default",
        "do",
        "instanceof",
        "new",
        "switch",
        "throw",
        "try",
        "yield",
    ],
    members: &[".", "::"],
    follows_c: true,
    types_precede_names: true,
    has_generics: true,
    ..PLAIN
};

const CSHARP: Language = Language {
    name: "C#",
    types: &["cs", "csharp"],
    files: &[".cs", ".csx"],
    strings: &[
        Quote::raw("\"\"\"").after(&["$"]).until(Quotes).with_code("{"),
        Quote::raw("\"\"\"").after(&["", "$$", "$$$"]).until(Quotes),
        Quote::raw("@\"").after(&["$"]).until(Fixed("\"")).doubling().with_code("{"),
        Quote::raw("@$\"").until(Fixed("\"")).doubling().with_code("{"),
        Quote::raw("@\"").until(Fixed("\"")).doubling(),
        DOUBLE.after(&["$"]).with_code("{"),
        DOUBLE,
        SINGLE,
    ],
    keywords: &[
        "as", "await", "case", "catch", "do", "foreach", "in", "is", "new", "orderby", "out", "ref",
        "select", "switch", "throw", "try", "using", "when", "where", "yield",
    ],
    members: &[".", "?.", "->", "::"],
    postfixes: &["++", "--", "!"],
    infixes: &[("??", Level::OR), ("??=", Level::ASSIGNMENT)],
    has_directives: true,
    ..JAVA
};

const KOTLIN: Language = Language {
    name: "Kotlin",
    types: &["kotlin"],
    files: &[".kt", ".kts"],
    comments: NESTING_SLASHES,
    strings: &[Quote::raw("\"\"\"").with_code("${"), DOUBLE.with_code("${"), SINGLE, Quote::new("`")],
    keywords: &["as", "catch", "class", "do", "fun", "in", "is", "throw", "try", "val", "var", "when"],
    members: &[".", "?.", "::"],
    postfixes: &["++", "--", "!"],
    infixes: &[("?:", Level::TIGHT_BITS), ("..", Level::SHIFT)],
    follows_c: true,
    has_generics: true,
    lines_end_statements: true,
    ..PLAIN
};

const SWIFT: Language = Language {
    name: "Swift",
    types: &["swift"],
    files: &[".swift"],
    comments: NESTING_SLASHES,
    strings: &[Quote::raw("#").until(Hashes), TRIPLE_DOUBLE.with_code("\\("), DOUBLE.with_code("\\(")],
    keywords: &[
        "as", "await", "case", "catch", "func", "guard", "in", "is", "let", "switch", "throw", "try", "var",
    ],
    members: &[".", "?."],
    postfixes: &["!"],
    infixes: &[("??", Level::TIGHT_BITS), ("...", Level::SHIFT), ("..<", Level::SHIFT)],
    has_generics: true,
    lines_end_statements: true,
    ..PLAIN
};

const JAVASCRIPT: Language = Language {
    name: "JavaScript",
    types: &["js", "javascript", "vue"],
    files: &[".js", ".mjs", ".cjs", ".jsx", ".vue"],
    comments: SLASHES,
    strings: &[DOUBLE, SINGLE, Quote::new("`").multiline().with_code("${"), Quote::new("/").until(Regex)],
    keywords: &[
        "await",
        "case",
        "catch",
        "class",
        "const",
        "default",
        "delete",
        "do",
        "function",
        "in",
        "instanceof",
        "let",
        "new",
        "switch",
        "throw",
        "try",
        "typeof",
        "var",
        "void",
        "yield",
    ],
    name_starts: "#",
    has_bare_methods: true,
    members: &[".", "?."],
    infixes: &[
        ("**", Level::POWER),
        ("??", Level::OR),
        (">>>", Level::SHIFT),
        ("??=", Level::ASSIGNMENT),
        ("||=", Level::ASSIGNMENT),
        ("&&=", Level::ASSIGNMENT),
    ],
    follows_c: true,
    lines_end_statements: true,
    ..PLAIN
};

const TYPESCRIPT: Language = Language {
    name: "TypeScript",
    types: &["ts", "typescript"],
    files: &[".ts", ".tsx", ".mts", ".cts"],
    postfixes: &["++", "--", "!"],
    has_generics: true,
    ..JAVASCRIPT
};

const FORMATTED: &[&str] = &["f", "fr", "rf", "t", "tr", "rt"];
/// Even in a raw string, a backslash keeps a quote from closing it.
const UNFORMATTED: &[&str] = &["", "r", "b", "u", "br", "rb"];

const PYTHON: Language = Language {
    name: "Python",
    types: &["py", "python"],
    files: &[".py", ".pyi", ".pyw"],
    comments: &[Line("#")],
    strings: &[
        TRIPLE_DOUBLE.after(UNFORMATTED),
        TRIPLE_SINGLE.after(UNFORMATTED),
        DOUBLE.after(UNFORMATTED),
        SINGLE.after(UNFORMATTED),
        TRIPLE_DOUBLE.after(FORMATTED).with_code("{"),
        TRIPLE_SINGLE.after(FORMATTED).with_code("{"),
        DOUBLE.after(FORMATTED).with_code("{"),
        SINGLE.after(FORMATTED).with_code("{"),
    ],
    keywords: &[
        "and", "as", "assert", "await", "class", "def", "del", "elif", "except", "finally", "from", "import",
        "in", "is", "lambda", "not", "or", "raise", "try", "with", "yield",
    ],
    members: &["."],
    postfixes: &[],
    infixes: &[
        ("**", Level::POWER),
        ("//", Level::PRODUCT),
        ("//=", Level::ASSIGNMENT),
        ("**=", Level::ASSIGNMENT),
    ],
    parameters: Some(("lambda", ":")),
    has_bare_tuples: true,
    lines_end_statements: true,
    indents_blocks: true,
    ..PLAIN
};

const RUBY: Language = Language {
    name: "Ruby",
    types: &["ruby"],
    files: &[".rb", ".rbw", ".rake", ".gemspec", ".irbrc", "Gemfile", "Rakefile", "config.ru"],
    comments: &[Line("#"), BlockOfLines("=begin", "=end")],
    strings: &[
        // The variables `$"` and `$'` open nothing.
        DOUBLE.after(&["$"]).until(Fixed("")),
        SINGLE.after(&["$"]).until(Fixed("")),
        DOUBLE.multiline().with_code("#{"),
        SINGLE.multiline(),
        Quote::new("`").multiline().with_code("#{"),
        Quote::new("/").until(Regex),
        Quote::new("%").multiline().until(Percent).with_code("#{"),
        Quote::new("<<").multiline().until(HereDocument).with_code("#{"),
    ],
    keywords: &[
        "and", "case", "def", "do", "elsif", "end", "in", "not", "or", "then", "unless", "until", "when",
    ],
    name_starts: "@",
    name_ends: "?!",
    members: &[".", "&.", "::"],
    postfixes: &[],
    infixes: &[
        ("**", Level::POWER),
        ("=~", Level::EQUALITY),
        ("..", Level::RANGE),
        ("||=", Level::ASSIGNMENT),
    ],
    has_bare_tuples: true,
    lines_end_statements: true,
    ..PLAIN
};

const PHP: Language = Language {
    name: "PHP",
    types: &["php"],
    files: &[".php", ".php3", ".php4", ".php5", ".php7", ".php8", ".pht", ".phtml"],
    comments: &[Line("//"), LineUnless("#", "["), Block("/*", "*/")],
    strings: &[
        DOUBLE.multiline().with_code("{$"),
        SINGLE.multiline(),
        Quote::new("<<<").multiline().until(HereDocument).with_code("{$"),
        Quote::raw("?>").until(FixedOrEnd("<?")),
    ],
    code_starts_at: Some("<?"),
    keywords: &[
        "and",
        "as",
        "case",
        "catch",
        "do",
        "echo",
        "elseif",
        "foreach",
        "function",
        "instanceof",
        "new",
        "or",
        "switch",
        "throw",
        "try",
        "yield",
    ],
    members: &["->", "?->", "::"],
    infixes: &[(".", Level::SHIFT), (".=", Level::ASSIGNMENT), ("**", Level::POWER), ("??", Level::OR)],
    follows_c: true,
    has_dollar_variables: true,
    ..PLAIN
};

const SHELL: Language = Language {
    name: "shell",
    types: &["sh", "bash", "zsh"],
    files: &[
        ".sh",
        ".bash",
        ".ksh",
        ".zsh",
        ".bashrc",
        ".bash_profile",
        ".profile",
        ".zshrc",
        ".zshenv",
        ".zprofile",
    ],
    comments: &[LineAtWord("#")],
    strings: &[
        SINGLE.multiline().after(&["$"]),
        Quote::raw("'"),
        DOUBLE.multiline().with_code("$("),
        Quote::new("<<").multiline().until(HereDocument).with_code("$("),
    ],
    keywords: &["case", "do", "done", "elif", "esac", "fi", "function", "in", "then"],
    members: &[],
    postfixes: &[],
    has_dollar_variables: true,
    lines_end_statements: true,
    ..PLAIN
};

const SQL: Language = Language {
    name: "SQL",
    types: &["sql"],
    files: &[".sql", ".psql"],
    comments: &[Line("--"), NestedBlock("/*", "*/")],
    strings: &[
        SINGLE.multiline().after(&["E"]),
        Quote::raw("'").after(&["", "N", "X", "B"]).doubling(),
        Quote::raw("\"").doubling(),
        Quote::new("`"),
        Quote::raw("$").until(Dollars),
    ],
    members: &[".", "::"],
    postfixes: &[],
    infixes: &[("=", Level::EQUALITY), ("<>", Level::EQUALITY), ("||", Level::SHIFT)],
    ..PLAIN
};

const LUA: Language = Language {
    name: "Lua",
    types: &["lua"],
    files: &[".lua"],
    comments: &[Comment::LongBracket("--"), Line("--")],
    strings: &[DOUBLE, SINGLE, Quote::raw("[").until(Delimiter::LongBracket)],
    keywords: &["and", "do", "elseif", "end", "function", "in", "local", "not", "or", "then", "until"],
    members: &[".", ":"],
    postfixes: &[],
    infixes: &[("~=", Level::EQUALITY), ("..", Level::SHIFT), ("//", Level::PRODUCT), ("^", Level::POWER)],
    lines_end_statements: true,
    ..PLAIN
};

/// Many files of settings that are called JSON have comments.
const JSON: Language = Language {
    name: "JSON",
    types: &["json", "jsonl"],
    files: &[".json", ".jsonl", ".jsonc", ".sarif", "composer.lock"],
    comments: SLASHES,
    ..PLAIN
};
