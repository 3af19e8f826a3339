version: 2

models:
  - name: int_exposure_stability
    description: One row per style and 21st trading day.
