# Turns a --help text into man(7) markup. With nested=1 its headings stay below the subsection.

function escape(text) {
    gsub(/\\/, "&e", text)
    gsub(/-/, "\\\\&", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "\\(ga", text)
    return "\\&" text
}

function enter(next_state) {
    if (state == next_state)
        return
    if (state == "literal")
        print ".EE"
    if (next_state == "literal")
        print (headed ? "" : ".PP\n") ".EX"
    if (next_state == "prose" && !headed)
        print ".PP"
    state = next_state
    headed = 0
}

function heading(title) {
    enter("")
    print nested ? ".PP\n.I " escape(title) : ".SH " escape(toupper(title))
    headed = !nested
    verbatim = title ~ /^(Example|The same)/
}

function item(term, text) {
    enter("list")
    gsub(/\|/, "|\\:", term)
    print ".TP\n\\fB" term "\\fR"
    if (text != "")
        print escape(text)
}

NR == 1 && !nested { heading("Synopsis") }

sub(/^Usage: /, "") || (usage && sub(/^       /, "")) {
    usage = 1
    enter("literal")
    print escape($0)
    next
}

usage {
    usage = 0
    if (!nested)
        heading("Description")
}

/^$/ { enter(""); verbatim = 0; next }

/^[A-Z][^.]*:$/ { heading(substr($0, 1, length($0) - 1)); next }

/^[^ ]/ { enter("prose"); print escape($0); next }

state == "list" && sub(/^       */, "") { print escape($0); next }

!verbatim && sub(/^ +/, "") && match($0, /  +/) {
    item(escape(substr($0, 1, RSTART - 1)), substr($0, RSTART + RLENGTH))
    next
}

!verbatim && /^-/ { item(escape($0), ""); next }

{ enter("literal"); print escape($0) }

END { enter("") }
