"""NetworkX's spectral rankings, computed by tenrho. NetworkX comes in through _tenrho_networkx.

Each of NetworkX's functions has a namesake here with the same parameters, which works in two
steps. First it checks the arguments, and raises Declined if it cannot serve them. Then it returns
a function of no arguments that computes the answer. So can_run is the first step alone, and always
agrees with the call itself.
"""
