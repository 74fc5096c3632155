<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui" onLoad="OnLoad">
  <ribbon>
    <tabs>
      <tab id="GoalPlanner" label="Goal Planner">
        <group id="SetUp" label="Set up">
          <menu id="NewPlan" label="New plan" size="large" imageMso="FileNew">
            <button id="NewStarter" tag="starter" label="Blank plan" onAction="OnNew"/>
            <menuSeparator id="Examples" title="Examples"/>
            <button id="NewToothpaste" tag="toothpaste" label="Toothpaste factory" onAction="OnNew"/>
            <button id="NewTea" tag="tea" label="Tea estate" onAction="OnNew"/>
            <button id="NewCutlery" tag="cutlery" label="Knives and boards" onAction="OnNew"/>
            <button id="NewAccounts" tag="accounts" label="Knives and boards, with accounts" onAction="OnNew"/>
            <button id="NewSeasonal" tag="seasonal" label="Twelve months" onAction="OnNew"/>
            <button id="NewWorkforce" tag="workforce" label="Hiring and overtime" onAction="OnNew"/>
            <button id="NewOrders" tag="orders" label="Orders, week by week" onAction="OnNew"/>
            <button id="NewDepots" tag="depots" label="Suppliers and sites" onAction="OnNew"/>
            <button id="NewBlend" tag="blend" label="A blend" onAction="OnNew"/>
            <button id="NewSolver" tag="solver" label="An Excel Solver sheet" onAction="OnNew"/>
          </menu>
          <button id="Match" label="Match columns" imageMso="TableInsert" onAction="OnMatch" supertip="Say what the headers of your pasted lists mean, in a table that stays in the workbook."/>
          <button id="Check" label="Check" imageMso="ErrorChecking" onAction="OnCheck" supertip="Look for problems on this sheet without solving it."/>
          <button id="Estimate" label="Estimate" imageMso="FunctionsStatisticalInsertGallery" onAction="OnEstimate" supertip="Whether the means of the monthly figures on this sheet are safe to plan on."/>
        </group>
        <group id="Plan" label="Plan">
          <button id="SolveSheet" label="Solve sheet" size="large" imageMso="MacroPlay" onAction="OnSolveSheet" supertip="Find the best plan for this sheet, and write its report."/>
          <button id="SolveAll" label="Solve all" imageMso="RefreshAll" onAction="OnSolveAll" supertip="Solve every planning sheet in this workbook."/>
        </group>
        <group id="EveryWeek" label="Every week">
          <button id="Promise" label="Promise" size="large" imageMso="CalendarInsert" onAction="OnPromise" supertip="Can we take this order? How much can be delivered by when, with no other order later."/>
          <button id="Agree" label="Agree" size="large" imageMso="AcceptInvitation" onAction="OnAgree" supertip="Copy the schedule to the Agreed plan. Later reports say what to do differently."/>
          <button id="Roll" label="Roll forward" size="large" imageMso="RecurrenceEdit" onAction="OnRoll" supertip="Open the next period's plan as a new workbook, as if this one's first period had happened."/>
          <button id="Share" label="Share" size="large" imageMso="FileSendAsAttachment" onAction="OnShare" supertip="Make a copy that needs no add-in, ready to attach to an email."/>
        </group>
        <group id="WhatIf" label="What if">
          <button id="Tradeoffs" label="Trade-offs" imageMso="ChartTypeXYScatterInsertGallery" onAction="OnTradeoffs" supertip="What the goals cost each other, and the plan under each priority order."/>
          <button id="Sweep" label="Sweep" imageMso="WhatIfAnalysisMenu" onAction="OnSweep" supertip="Try a range of values in one or two inputs. Select the first input before you click."/>
          <button id="Compare" label="Compare" imageMso="ViewSideBySide" onAction="OnCompare" supertip="What differs between this sheet and another sheet or workbook."/>
          <button id="Ranges" label="Room to move" imageMso="ArrowsMore" onAction="OnRanges" supertip="How far each product can move with no priority served worse."/>
        </group>
        <group id="Support" label="Help">
          <button id="ShowHelp" label="Help" imageMso="Help" onAction="OnHelp"/>
          <button id="Doctor" label="Doctor" imageMso="FileDocumentInspect" onAction="OnDoctor" supertip="Check the installation, and write a file to send to IT."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
