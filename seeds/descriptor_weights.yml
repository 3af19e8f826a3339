version: 2

seeds:
  - name: descriptor_weights
    description: >
      One row per style and descriptor. Edit it to change how the styles are made: the next build
      recomputes the exposures. Weights are rescaled to sum to one over the descriptors that a stock has.
    config:
      column_types: {style: varchar, descriptor: varchar, weight: double}
    columns:
      - name: style
        description: A style of the seed `styles` that is not made from another.
      - name: descriptor
        description: A column of `descriptors`, or one that the style's own file gives, in any letter case.
      - name: weight
        description: Zero or more. Zero leaves the descriptor out.
