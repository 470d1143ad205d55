<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="sszdiff">
{%- for suite in suites %}
  <testsuite name="{{ suite.name }}" tests="{{ suite.tests }}" failures="{{ suite.failures }}" errors="0" skipped="{{ suite.skipped }}" time="{{ suite.seconds }}">
    {%- if suite.comparisons is not none %}
    <testcase classname="{{ suite.name }}" name="compared with the spec" time="{{ suite.seconds }}">
      {%- if suite.comparisons == 0 %}<skipped message="nothing was compared"/>
      {%- else %}<system-out>{{ suite.comparisons }} comparisons{% if interrupted %} before the run was interrupted{% endif %}. Covered: {{ suite.coverage }}. Wrong answers: {{ suite.wrong_answers }}.
        {%- for line in suite.uncovered %} {{ line }}.{% endfor -%}
      </system-out>{% endif -%}
    </testcase>
    {%- endif %}
    {%- for case in suite.cases %}
    <testcase classname="{{ suite.name }}" name="{{ case.name }}" time="0">
      {%- if case.known %}<skipped message="known: {{ case.text }}"/>
      {%- else %}<failure type="{{ case.kind }}" message="{{ case.text }}"/>{% endif -%}
    </testcase>
    {%- endfor %}
  </testsuite>
{%- endfor %}
</testsuites>

