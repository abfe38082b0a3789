# CR before LF is part of the line's end, unless the pattern names it or -U is given. It is printed.
$ printf 'key=1\r\nkey=\r\n' > dos; kgrep '=$' dos | cat -v; kgrep -o '=.+' dos | cat -v
key=^M
=1
$ kgrep -c '\r$' dos; kgrep -Uc '=.$' dos; kgrep --multiline -c '1\nkey' dos
2
1
2

# A byte-order mark is not part of the first line, but offsets count it.
$ printf '\xef\xbb\xbfid\n' > marked; kgrep -bx id marked
3:id

# UTF-16 is printed as UTF-8, and a code search does not take it for binary.
$ mkdir wide; printf '\xff\xfeo\0\xf9\0\n\0' > wide/marked; printf '\0o\0\xf9\0 \0?\0\n' > wide/unmarked; kgrep où wide
wide/marked:où
wide/unmarked:où ?
$ printf 'a\0bc\0' > wide/names; kgrep -l a wide
[1]

# Each line that is not UTF-8 is Windows-1252, and keeps its bytes.
$ printf 'señor €\nse\xf1or \x80\n' > mixed; kgrep -iow 'SEÑOR' mixed | LC_ALL=C cat -v; kgrep -c '€$' mixed
seM-CM-1or
seM-qor
2

# --encoding ends all guessing, and so does the C locale.
$ kgrep -c ñ --encoding utf-8 mixed; kgrep -c '^id' --encoding none marked; LC_ALL=C kgrep -c '^id' marked
1
0
0
[1]
$ printf '\x93\xfa\x96\x7b\n' | kgrep --encoding shift_jis 本
日本
$ kgrep --encoding klingon x
kgrep: --encoding: unknown encoding 'klingon': try auto, none, utf-8, utf-16le, latin1, koi8-r, shift_jis or gbk
[2]

# Lists of patterns, of paths and of wildcards are read however they were saved.
$ mkdir in; echo été > in/été; echo b > in/b; echo c > in/c
$ for list in '\xef\xbb\xbfété\r\nb\r\n' '\xe9t\xe9\nb' 'été\rb\r' '\xff\xfe\xe9\0t\0\xe9\0\n\0b\0'; do
>   printf "$list" > list; cd in
>   echo $(kgrep -hf ../list) / $(kgrep -h . --files-from ../list) / $(kgrep -h . --exclude-from ../list); cd ..
> done
b été / été b / c
b été / été b / c
b été / été b / c
b été / été b / c
$ printf 'in/b  \n  \nin/gone\n' | kgrep . --files-from -
in/b:b
kgrep: in/gone: No such file or directory
[2]

# So is .ignore. Git cannot read UTF-16, so a .gitignore in it earns a warning.
$ printf '\xff\xfeb\0\r\0\n\0' > in/.ignore; mkdir in/.git; printf '\xff\xfec\0\n\0' > in/.gitignore; kgrep --files in
kgrep: in/.gitignore: warning: git does not read UTF-16, so these rules have no effect
in/c
in/été

# An empty match lies between any two characters of Windows-1252, though they could be one in UTF-8.
$ printf '\xfb\xc3\xa9\n' | kgrep '' --replace - | tr -cd -; echo
----

# A line that is mostly UTF-8, or binary, keeps its UTF-8. Only the stray bytes are Windows-1252.
$ printf 'ошибка: фа\xd0\n' > cut; kgrep -c ошибка cut; kgrep -bo 'а\w$' cut | cat -v
1
16:M-PM-0M-P
$ printf '\0\xff\xfe\xfd é \xe9\n' | kgrep -abo é | cat -v
5:M-CM-)
8:M-i
$ printf '\x93Gru\xdf\x94\n' | kgrep -c 'Gruß”'
1

# A file with CRs and no LF ends its lines at CR. One LF, however late, or naming CR, says otherwise.
$ printf 'one\rtwo\rthree\r' > mac; kgrep -nx two mac; kgrep -l '\r' mac; grep -c . mac
2:two
mac
1
$ { seq 100000 | tr '\n' '\r'; echo done; } > bar; kgrep -c . bar
1

# A pattern that Windows-1252 cannot spell has the code page guessed. If that finds nothing, it says so.
$ printf 'a\xe9\n' > short; kgrep привет short
kgrep: short: warning: not UTF-8, so it was read as windows-1252; if that is wrong, give --encoding
[1]
$ echo привет > modern; kgrep привет short modern; kgrep hello short; grep привет short
modern:привет
[1]

# What is put into a line of Windows-1252 is in that code page. If it cannot be, the line is in UTF-8.
$ printf 'le caf\xe9 noir\n' > menu; kgrep noir --replace crème menu | cat -v; kgrep noir --replace чёрный menu
le cafM-i crM-hme
le café чёрный
$ kgrep --excerpt 2 noir menu | cat -v
M-^EM-i noir
