"""DoNe-CPTA task allocation for warehouse robot fleets."""

import pkgutil

# The generated `msg` and `srv` exist only where the package is installed; a checkout that comes
# first on the import path would otherwise hide them.
__path__ = pkgutil.extend_path(__path__, __name__)
