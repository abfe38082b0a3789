# Under the name rg. Each output here is the one that ripgrep 15.2 gives with --sort path, up to the last
# part, which is about kgrep itself.

# A small project.
$ mkdir -p p/.git p/src p/out && cd p && echo out > .gitignore && echo '*.tmp' > .rgignore && echo pin | tee out/o .dot x.tmp > NOTE.md
$ printf 'a pin, a pin\n  two\n\nlast pin' > p/src/a.rs; printf 'pin\r\nend\r\n' > dos; cp p/src/a.rs a

# Which files. Each -u lifts one more restriction, and the last of two options wins.
$ cd p; rg --files; echo; rg -ul pin; echo; rg -uul pin
NOTE.md
src/a.rs

NOTE.md
out/o
src/a.rs
x.tmp

.dot
NOTE.md
out/o
src/a.rs
x.tmp
$ cd p; rg -l pin --no-ignore --ignore-dot; echo; rg -l pin -. --no-hidden --no-ignore-vcs --ignore
NOTE.md
out/o
src/a.rs

NOTE.md
src/a.rs
$ cd p; rg --files --iglob '*.MD'; rg --files -Tmd; rg --files --type-add 'mine:include:rust,md' -tmine -d1
NOTE.md
src/a.rs
NOTE.md
$ cd p; echo src > ../rules; rg --files --ignore-file ../rules; rg --files --ignore-file ../rules --no-ignore-files --sortr path
NOTE.md
src/a.rs
NOTE.md
$ rg --type-clear rust --type-add 'rust:*.ron' --type-list | grep ^rust
rust: *.ron
$ cd p; rg -g '*.none' pin 2> /dev/null
[2]
$ rg -l -c pin a; rg -c --json -l pin a; rg -x -w pin a; rg -C2 --passthru -A=1 -n two a
2
a
a pin, a pin
last pin
2:  two
3-

# Counts, and lists of files.
$ rg -c pin a; rg -co pin a; rg --count-matches -v pin a; rg -Uc 'pin\s' a; rg -c --include-zero two a dos
2
3
2
1
a:1
dos:0
$ rg --files-without-match two a dos && rg --files-without-match pin a dos
dos
[1]
$ rg -q --stats pin a dos | head -5

4 matches
3 matched lines
2 files contained matches
2 files searched

# The first alternative wins, also among plain strings. Only auto falls back on Perl's syntax.
$ rg -o 'p|pin' dos; rg -oF -e p -e pin dos; rg -oF 'n, a' a; rg -o --engine auto 'a(?= pin,)' a
p
p
n, a
a
$ rg 'a(?= pin)' a 2> /dev/null
[2]
$ rg -Uc $'pin\n  two' a; rg -U --multiline-dotall -o 'two..l' a
1
two
l

# Lines.
$ rg -o -n -A1 'a pin' a; rg -bo --column -r '<$0>' pin a
1:a pin
1:a pin
2-  two
1:3:2:<pin>
1:12:11:<pin>
4:6:25:<pin>
$ rg -n -m1 -A3 pin a; rg -n --stop-on-nonmatch pin a; rg --passthru --trim absent a
1:a pin, a pin
2-  two
3-
4:last pin
1:a pin, a pin
a pin, a pin
two

last pin
[1]
$ rg -n --passthru --stop-on-nonmatch two a
1-a pin, a pin
2:  two
3-
$ rg -M6 -A1 ', ' a; rg -M6 --column pin a; rg -M6 --max-columns-preview pin a; rg -M6 --max-columns-preview --vimgrep ' pin' a
[Omitted long matching line]
  two
1:3:[Omitted long line with 2 matches]
4:6:[Omitted long line with 1 matches]
a pin, [... omitted end of long line]
last p [... omitted end of long line]
a:1:2:a pin, [... 1 more match]
a:1:9:a pin, [... 1 more match]
a:4:5:last p [... 0 more matches]
$ rg -r '$1a|${1}a|$none|$$|${' '(two)' a
  |twoa||$|${
$ cd p; rg -nA1 pin src --path-separator '\x5C' --field-match-separator '\t' --field-context-separator '' --context-separator '~'
src\a.rs	1	a pin, a pin
src\a.rs2  two
~
src\a.rs	4	last pin
$ rg 'pin$' dos; rg --crlf -o 'p.*$' dos | cat -v; rg --crlf -Hc pin dos | cat -v
pin^M
dos:1^M

# Colours and links.
$ rg -p --column 'p|in' dos a -m1 | cat -v
^[[0m^[[35mdos^[[0m
^[[0m^[[32m1^[[0m:^[[0m1^[[0m:^[[0m^[[1m^[[31mpin^[[0m^M

^[[0m^[[35ma^[[0m
^[[0m^[[32m1^[[0m:^[[0m3^[[0m:a ^[[0m^[[1m^[[31mpin^[[0m, a ^[[0m^[[1m^[[31mpin^[[0m
$ rg --color=always --colors highlight:bg:0x10 --colors match:style:nobold two a | cat -v
^[[0m^[[48;5;16m  ^[[0m^[[31mtwo^[[0m^[[48;5;16m^[[0m
$ printf '#!/bin/sh\necho box\n' > host; chmod +x host; cp dos 'a b'
$ rg --color=always --colors path:none --colors line:none --colors match:none -Hn --hyperlink-format 'x://{host}{path}#{line}' --hostname-bin ./host end 'a b' | sed "s|$(pwd -P)||" | cat -v
^[]8;;x://box/a%20b#2^[\^[[0ma b^[[0m:^[[0m2^[[0m^[]8;;^[\:end^M

# A binary file is skipped in a folder, and otherwise noted in the output.
$ mkdir b; printf 'pin\n\0' > b/early; { echo pin; seq 20000; printf '\0\npin\n'; } > b/late
$ rg pin b; rg -c pin b; rg --binary pin b; rg pin b/early; rg -n pin b/late; rg -n pin < b/late
b/late:pin
b/late: WARNING: stopped searching binary file after match (found "\0" byte around offset 108898)
b/early: binary file matches (found "\0" byte around offset 4)
b/late:pin
b/late: binary file matches (found "\0" byte around offset 108898)
binary file matches (found "\0" byte around offset 4)
1:pin
20003:pin
1:pin
binary file matches (found "\0" byte around offset 108898)

# Only a mark is heeded, and offsets do not count it.
$ printf '\xff\xfep\0i\0n\0' > wide; printf '\xef\xbb\xbfpin' > marked; printf 'caf\xe9' > old; rg -b '^pin' wide marked
wide:0:pin
marked:0:pin
$ rg -c café old; rg -E latin1 café old; rg -E none -c '^pin' marked
café
[1]

# An archive is told by its name.
$ echo pin | gzip | tee z.gz > nameless; rg -zc '^pin' z.gz nameless
z.gz:1
$ printf '\x04\x22\x4d\x18\x60\x40\x82\x04\0\0\x80pin\n\0\0\0\0%.0s' 1 2 > z.lz4; printf '\x8b\x01\x80pin\n\x03' > z.br; rg -z pin z.lz4 z.br
z.lz4:pin
z.lz4:pin
z.br:pin

# A preprocessor that fails costs only the rest of its own file.
$ printf '#!/bin/sh\necho "pin $#:$1"\ncase $1 in dos) seq 99999 >&2; exit 3;; esac\n' > pre; chmod +x pre
$ rg --pre ./pre pin dos 'a b' 2> /dev/null | tail -1; rg --pre ./pre --pre-glob '!a' -m1 pin a; rg --pre ./pre pin dos > /dev/null 2>&1
a b:pin 1:a b
a pin, a pin
[2]

# Default options.
$ printf '# Mine.\n\n  -i\n--max-count\n1\n' > rc; export RIPGREP_CONFIG_PATH=rc; rg -c PIN a; rg -c -m2 PIN a; rg --no-config PIN a
1
2
[1]

# Command lines like those of VS Code and of Telescope.
$ cd p; rg --hidden --no-require-git --case-sensitive -g '!**/.git' --follow --crlf --fixed-strings --no-config --json -- two . | sed -n 2p
{"type":"match","data":{"path":{"text":"./src/a.rs"},"lines":{"text":"  two\n"},"line_number":2,"absolute_offset":13,"submatches":[{"match":{"text":"two"},"start":2,"end":5}]}}
$ cd p; rg --color=never --no-heading --with-filename --line-number --column --smart-case -- two
src/a.rs:2:3:  two

# Where kgrep has its own words, or its own way.
$ rg --pre ./nonesuch pin a; printf '#!/bin/sh\necho pin; echo no good >&2; kill $$\n' > pre; rg --pre ./pre pin a
rg: a: ./nonesuch could not be started: No such file or directory
pin
rg: a: ./pre failed with signal: 15 (SIGTERM): no good
[2]
$ printf '#!/bin/sh\necho "$1"; exec yes\n' > pre; touch ./-f; rg --pre ./pre -m1 f -- -f
./-f
$ rg -uuuu pin; rg --hyperlink-format 'x:{line}' pin 2>&1 | cut -c1-50; rg --count-m pin 2>&1 | head -1
rg: --unrestricted: three times is the most
rg: --hyperlink-format: give a format with {path},
rg: unrecognized option '--count-m'
$ printf 'a\nb\na\nb\n' | rg -Un 'a\nb' -r x
1:x
3:x
$ for what in man complete-bash complete-zsh complete-fish; do rg --generate $what | grep -q 'no.\?-require.\?-git' || echo $what; done

# The index changes nothing, even where a file without a match matters.
$ cd p; kgrep --index; rg absent; echo $?; rg -g '*.none' pin 2> /dev/null; echo $?; rg --passthru -c absent; rg --passthru absent -g '*.md'
1
2
NOTE.md-pin
[1]

# Under kgrep's own name the long options work too, and so does a file of defaults.
$ kgrep --count-matches pin a; kgrep --trim --passthru -n --max-count 1 two a | head -2; kgrep --compat=rg -r x two a
3
1-a pin, a pin
2:two
  x
$ printf -- '-F\n-i\n' > rc; export KGREP_CONFIG_PATH=rc; kgrep -c P.N a; kgrep -Ec P.N a; kgrep --compat -c PIN a; grep -c PIN a
0
2
0
0
[1]
$ echo --nonesuch > rc; KGREP_CONFIG_PATH=rc kgrep pin a; KGREP_CONFIG_PATH=gone kgrep -c pin a
kgrep: rc: unrecognized option '--nonesuch'
kgrep: warning: gone: no options are read from it: No such file or directory
2
