"""Settings, routes, the `runcast` command and the services it runs."""

import os

# Jobs run side by side on small matrices, where BLAS threads only get in each other's way.
# The libraries read these as NumPy is first imported.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(_variable, "1")

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "runcast.settings")
