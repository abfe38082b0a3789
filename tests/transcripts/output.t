# Columns count bytes from 1. A line without a match has none.
$ printf 'intro\né to to\nend' > page; kgrep --column -A1 to page
2:4:é to to
3-end
$ kgrep --column -v to page
1:intro
3:end
$ kgrep --vimgrep to page; kgrep --vimgrep -b to page
page:2:4:é to to
page:2:7:é to to
page:2:4:9:é to to
page:2:7:12:é to to

# Headings.
$ cp page copy; kgrep --heading -n 'intro|end' -A0 page copy
page
1:intro
--
3:end

copy
1:intro
--
3:end
$ kgrep --heading -h end page copy
end

end

# An excerpt counts characters, and joins windows that meet.
$ echo 'ααααα X βββββββ X γ X δδδδδ' | kgrep --excerpt 2 X
…α X β…β X γ X δ…
$ printf 'a long line of context\nX\n' | kgrep --excerpt 3 -B1 X
a long…
X

# JSON is ripgrep's.
$ kgrep --json -A1 to page | kgrep '"elapsed(_total)?":\{[^}]*\},|$' --replace ''
{"type":"begin","data":{"path":{"text":"page"}}}
{"type":"match","data":{"path":{"text":"page"},"lines":{"text":"é to to\n"},"line_number":2,"absolute_offset":6,"submatches":[{"match":{"text":"to"},"start":3,"end":5},{"match":{"text":"to"},"start":6,"end":8}]}}
{"type":"context","data":{"path":{"text":"page"},"lines":{"text":"end"},"line_number":3,"absolute_offset":15,"submatches":[]}}
{"type":"end","data":{"path":{"text":"page"},"binary_offset":null,"stats":{"searches":1,"searches_with_match":1,"bytes_searched":18,"bytes_printed":390,"matched_lines":1,"matches":2}}}
{"data":{"stats":{"bytes_printed":390,"bytes_searched":18,"matched_lines":1,"matches":2,"searches":1,"searches_with_match":1}},"type":"summary"}
$ printf '\xff"q\n' | kgrep --json --no-line-number '"' --replace "'" | kgrep '"match"'
{"type":"match","data":{"path":{"text":"<stdin>"},"lines":{"bytes":"/yJxCg=="},"line_number":null,"absolute_offset":0,"submatches":[{"match":{"text":"\""},"replacement":{"text":"'"},"start":1,"end":2}]}}

# Of --json, and -c or -l, the last wins.
$ kgrep --json -c to page; kgrep -l --json to page | kgrep -c '"type"'
1
4

# The help opens with examples and fits a screen of 100 columns.
$ kgrep --help | kgrep -m2 '^[A-Z][a-z ]+:$'; kgrep --help | kgrep '.{101}'
Examples:
Arguments:
[1]
$ kgrep -V | kgrep -c '^kgrep [0-9.]+$'; grep -V | kgrep -c 'GNU grep\) [0-9.]+$'
1
1

# The manual page and the completions.
$ kgrep --generate man | kgrep '^\.SH (NAME|EXAMPLES|ENVIRONMENT)'
.SH NAME
.SH EXAMPLES
.SH ENVIRONMENT
$ for shell in bash zsh fish powershell; do kgrep --generate complete-$shell | kgrep -om1 search-zip | head -n 1; done
search-zip
search-zip
search-zip
search-zip
$ source <(kgrep --generate complete-bash); COMP_WORDS=(kgrep --vim) COMP_CWORD=1; _kgrep kgrep --vim kgrep; echo "${COMPREPLY[@]}"
--vimgrep

# Lines keep their numbers when a replacement has fewer or more of them than its match.
$ printf 'begin\nid %s\nend\n' a b > records; kgrep -n --multiline '^begin\nid (.*)\nend' --replace '$1' records
1:a
4:b
$ kgrep -nb --multiline 'id a\n|end\n' --replace $'<\n>' records
2:6:<
3:11:><
4:15:>
6:26:<
7:30:>

# JSON says where a file is binary, and ends in a summary even under -q.
$ printf 'hit\nxx\0\n' | kgrep --json hit | grep -o '"binary_offset":[0-9a-z]*'
"binary_offset":6
$ kgrep --json -q begin records | grep -o '"type":"[a-z]*"'
"type":"summary"
