"""`python -m railsched.solver.compiled` compiles the inner loops, and shows any error."""

from railsched.solver.compiled.loader import compile_now

compile_now()
