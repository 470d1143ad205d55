<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="sszdiff">
{%- if shortfalls %}
  <testsuite name="sszdiff" tests="{{ shortfalls|length }}" failures="{{ shortfalls|length }}" errors="0" skipped="0" time="0">
    {%- for text in shortfalls %}
    <testcase classname="sszdiff" name="{{ text }}" time="0"><failure type="incomplete" message="{{ text }}"/></testcase>
    {%- endfor %}
  </testsuite>
{%- endif %}
{%- for suite in suites %}
  <testsuite name="{{ suite.name }}" tests="{{ suite.tests }}" failures="{{ suite.failures }}" errors="0" skipped="{{ suite.skipped }}" time="{{ suite.seconds }}">
    {%- if suite.comparisons is not none %}
    <testcase classname="{{ suite.name }}" name="compared with the spec" time="{{ suite.seconds }}">
      {%- if suite.comparisons == 0 %}<skipped message="nothing was compared"/>
      {%- elif shortfalls %}<skipped message="less was compared than was asked for. Covered: {{ suite.coverage }}"/>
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

