#!/bin/sh
# Turns each design here into ../circuits/NAME.bench. Needs Yosys.
set -eu
cd "$(dirname "$0")"
for source in *.v; do
  name=${source%.v}
  # Resets become gates only after ABC, which would fold them into the logic and so keep X from clearing.
  blif=$(yosys -q -p "read_verilog $source; synth -flatten -nofsm -noabc -top $name
    dfflegalize -cell \$_DFF_P_ x -cell \$_SDFF_PP?_ x; abc -g AND,NAND,OR,NOR,XOR,XNOR
    dfflegalize -cell \$_DFF_P_ x; opt_expr -mux_bool -fine; aigmap t:\$_MUX_; opt_expr; opt_merge; opt_clean -purge
    write_blif -icells -impltf -noalias")
  echo "$blif" | awk -v source="$source" '
    function net(wire) {
      sub(/^[A-Z]=/, "", wire)
      if (wire ~ /^\$(true|false|undef)$/) { print "a constant is left" > "/dev/stderr"; exit 1 }
      if (wire ~ /^\$/) { if (!(wire in short)) short[wire] = "n" ++count; return short[wire] }
      sub(/\[/, "_", wire); sub(/\]/, "", wire)
      return wire
    }
    BEGIN { print "# Synthesized from data/verilog/" source }
    $1 == ".inputs" { for (i = 2; i <= NF; i++) if ($i != "clock") print "INPUT(" net($i) ")" }
    $1 == ".outputs" { for (i = 2; i <= NF; i++) print "OUTPUT(" net($i) ")" }
    $2 == "$_DFF_P_" { print net($5) " = DFF(" net($4) ")"; next }
    $1 == ".subckt" {
      gate = $2; gsub(/[$_]/, "", gate)
      print net($NF) " = " gate "(" net($3) (NF == 5 ? ", " net($4) : "") ")"
    }' > "../circuits/$name.bench"
done
