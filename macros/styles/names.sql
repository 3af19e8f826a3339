{#
    The model's styles, in order, from the seeds and the setting `extra_styles`: python_udfs/glue/style_seeds.py.
    The seeds are read as files, so that SQL compiles before any table exists. There are none while dbt parses, or
    in a unit test, which has no graph.
#}
{% macro styles() %}
    {% if not execute or 'nodes' not in graph %}{{ return([]) }}{% endif %}
    {# `graph` is the one dictionary that all models share, so the question is asked once. #}
    {% set memo = ['factormart_styles', invocation_id, var('extra_styles', none)] | join(' ') %}
    {% if memo not in graph %}
        {% set files = {} %}
        {% for seed in graph.nodes.values() if seed.resource_type == 'seed' %}
            {% do files.update({seed.name: seed.root_path ~ '/' ~ seed.original_file_path}) %}
        {% endfor %}
        {% set request = tojson({'files': files, 'extra_styles': factormart.asked_styles()}) %}
        {% set answer = fromjson(factormart.first_row('select read_styles(' ~ factormart.sql_text(request) ~ ')')[0]) %}
        {% if answer.error %}{% do exceptions.raise_compiler_error(answer.error) %}{% endif %}
        {% for style in answer.styles if style.is_listed %}
            {% set has_file = factormart | select('in', ['style_%s_windows' % style.name, 'style_%s_ratios' % style.name]) | list %}
            {% for name in style.weights if not has_file and name not in factormart.descriptor_names() %}
                {% do exceptions.raise_compiler_error(
                    'seeds/descriptor_weights.csv, row ' ~ style.name ~ ',' ~ name ~ ': the descriptor is not a column of descriptors'
                ) %}
            {% endfor %}
        {% endfor %}
        {% do graph.update({memo: answer.styles}) %}
    {% endif %}
    {{ return(graph[memo]) }}
{% endmacro %}


{% macro style_names() %}
    {{ return(factormart.styles() | map(attribute='name') | list) }}
{% endmacro %}


{% macro fillable_style_names() %}
    {{ return(factormart.styles() | selectattr('fill_from') | map(attribute='name') | list) }}
{% endmacro %}


{% macro asked_styles() %}
    {{ return(factormart.listed('extra_styles')) }}
{% endmacro %}


{# A setting that holds names, as a list or separated by commas. #}
{% macro listed(setting) %}
    {% set names = var(setting, none) or [] %}
    {{ return((names.split(',') if names is string else names) | map('string') | map('trim') | select | list) }}
{% endmacro %}


{# The columns of `descriptors`. #}
{% macro descriptor_names() %}
    {{ return([
        'beta', 'hsigma', 'dastd', 'cmra', 'rstr', 'lncap', 'stom', 'stoq', 'stoa', 'btop', 'etop', 'cetop',
        'epfwd', 'sgro', 'egro', 'egrlf', 'egrsf', 'mlev', 'dtoa', 'blev',
    ]) }}
{% endmacro %}
