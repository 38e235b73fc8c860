# Turns one command's --help, in GLib's layout and the C locale, into a man page.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    while (match(text, /`[^`]*`/)) {
        text = substr(text, 1, RSTART - 1) "\\fB" substr(text, RSTART + 1, RLENGTH - 2) "\\fR" \
            substr(text, RSTART + RLENGTH)
    }
    return "\\&" text
}

BEGIN {
    print ".TH " toupper("dffdrill\\-" name) " 1 \"\" \"" version "\" \"dffdrill manual\""
    print ".nh\n.ad l\n.SH NAME\ndffdrill\\-" name " \\- " summary
}

NR == 1 || /^$/ || /^Application Options:/ { next }

NR == 2 {
    sub(/^ *dffdrill [^ ]* \[OPTION[^]]*\]/, "")
    print ".SH SYNOPSIS\n.B dffdrill " name "\n[\\fIOPTION\\fR...]\\fI" roff($0) "\\fR"
    print ".SH DESCRIPTION"
    next
}

/^Help Options:/ {
    print ".SH OPTIONS"
    in_options = 1
    next
}

!in_options {
    print roff($0)
    next
}

{
    sub(/^ +/, "")
    gap = index($0, "  ")
    option = substr($0, 1, gap - 1)
    meaning = substr($0, gap)
    sub(/^ +/, "", meaning)
    sub(/=/, "\001", option)
    parts = split(option, part, "\001")
    print ".TP\n\\fB" roff(part[1]) (parts > 1 ? "\\fR=\\fI" roff(part[2]) : "") "\\fR"
    print roff(meaning)
}

END {
    print ".SH SEE ALSO\n.BR dffdrill (1)\nhas the exit status, examples and the way to the manual."
}
